# The rules that every client library follows, as scenarios that run against the real service.
# tests/support/scenarios.py runs them, and says how a client's driver is written.
#
# A scenario is for `server` clients (with a client token), `device` clients (with a public key and
# user tokens), or by default both. It gets an experiment $x, which gives everyone the variant
# `control` unless `experiment` says otherwise, an event name $event, and the users $ann and $bob.
# Each of its `flags` is made under the name $x.KEY.
# A client is started with the `options`, and a server client speaks for $ann.
#
# A step does one of these:
#   call      Calls the client, and compares the result with `gives` or `differs_from`. `save` names it.
#   network   Makes the service `down`, `silent` or `up`, or has a proxy `reset` the next request.
#   edit      Changes the experiment. `create` makes another one under the name $x.
#   edit_flag Changes the flag of this key, by the fields in `to`.
#   stored    Flushes, and compares what the service has stored.
#   reported  Compares the number of items that were dropped, or of log lines that have some text.

- name: Reading a variant records its exposure once
  steps:
    - {call: variant, experiment: $x, default: own, gives: control}
    - {call: variant, experiment: $x, default: own, gives: control}
    - stored: {exposures: 1, exposures_sent: 1}

- name: A winner is served, and records no exposure
  experiment: {status: completed, winner: treatment}
  steps:
    - {call: variant, experiment: $x, default: own, gives: treatment}
    - stored: {exposures: 0}

- name: A value that the app changes does not change the cache
  experiment:
    config_format: plain
    variants: [{name: control, allocation: 1, config: {system: Be brief., tools: [search]}}]
  steps:
    - {call: value, experiment: $x, default: {}, gives: {system: Be brief., tools: [search]}}
    - {call: value, experiment: $x, default: {}, gives: {system: Be brief., tools: [search]}}
    - network: down
    - {call: value, experiment: $x, default: {}, gives: {system: Be brief., tools: [search]}}

- name: An unknown experiment gives the default, and is logged once
  steps:
    - {call: variant, experiment: promt, default: own, gives: own}
    - {call: variant, experiment: promt, default: own, gives: own}
    - reported: {logs_with: promt, count: 1}

- name: A default of the wrong type is returned, is logged once, and records no exposure
  steps:
    - {call: value, experiment: $x, default: false, gives: false}
    - {call: value, experiment: $x, default: false, gives: false}
    - reported: {logs_with: $x, count: 1}
    - stored: {exposures: 0}

- name: With the service down, the last answer is served
  steps:
    - {call: variant, experiment: $x, default: own, gives: control}
    - network: down
    - {call: variant, experiment: $x, default: own, context: {changed: true}, gives: control}

- name: With the service down and no earlier answer, the default is served
  before_start: {network: down}
  steps:
    - {call: variant, experiment: $x, default: own, gives: own}

- name: A service that never answers holds up no call beyond the time-out
  options: {timeoutMs: 300}
  before_start: {network: silent}
  steps:
    - {call: variant, experiment: $x, default: own, gives: own}
    - {call: track, name: $event}
    - {call: flush, gives: false}

- name: A connection that is reset costs nobody their variant
  steps:
    - {call: variant, experiment: promt, default: own, gives: own}
    - network: reset
    - {call: variant, experiment: $x, default: own, gives: control}

- name: An event keeps the time at which it happened, and counts once however often it is sent
  steps:
    - network: down
    - {call: track, name: $event, value: 12.5}
    - {call: flush, gives: false}
    - {wait_seconds: 1, save_time: back_online}
    - network: up
    - network: reset
    - stored: {events: 1, value: 12.5, all_before: back_online}

- name: Events with no id all count, and those with the same id count once
  steps:
    - {call: track, name: $event, id: null}
    - {call: track, name: $event, id: null}
    - {call: track, name: $event, id: order-9}
    - {call: track, name: $event, id: order-9}
    - stored: {events: 3}

- name: An event that the service rejects is reported, and holds up no other
  steps:
    - {call: track, name: sortition.reserved}
    - {call: track, name: $event}
    - stored: {events: 1}
    - reported: {dropped: 1}

- name: The queue is bounded in items, and what it drops is reported
  options: {maxQueue: 2}
  steps:
    - network: down
    - {call: track, name: $event, times: 5}
    - network: up
    - stored: {events: 2}
    - reported: {dropped: 3}

- name: The queue is bounded in bytes, and what it drops is reported
  options: {maxQueueBytes: 1000}
  steps:
    - network: down
    - {call: track, name: $event, properties: {a: $long, b: $long}, times: 3}
    - network: up
    - stored: {events: 1}
    - reported: {dropped: 2}

- name: What is still queued when a client with no storage closes is reported
  for: [server]
  options: {timeoutMs: 300}
  steps:
    - network: down
    - {call: track, name: $event, times: 2}
    - {call: close}
    - reported: {dropped: 2}

- name: An exposure stores only the attributes that the app lists
  options: {attributes: [platform]}
  steps:
    - {call: variant, experiment: $x, default: own, context: {platform: ios, email: a@example.com}}
    - stored: {attributes: {platform: ios}}

- name: An experiment that takes another's name gets its own exposures
  steps:
    - {call: variant, experiment: $x, default: own, gives: control}
    - stored: {exposures: 1}
    - edit: {name: $x.old}
    - create: {}
    - {call: refresh}
    - {call: variant, experiment: $x, default: own, gives: control}
    - stored: {exposures: 1}

- name: A pause reaches a live client
  for: [server]
  options: {live: true}
  steps:
    - {call: variant, experiment: $x, default: own, gives: control}
    - edit: {status: paused}
    - {call: variant, experiment: $x, default: own, gives_soon: own}

- name: A user whom one context admits keeps the variant under another
  for: [server]
  options: {live: true}
  experiment: {targeting: [{attribute: paid, op: eq, value: true}]}
  steps:
    - {wait_seconds: 2.5}
    - {call: variant, experiment: $x, default: own, context: {paid: 1}, gives: own}
    - {call: variant, experiment: $x, default: own, context: {paid: true}, gives: control}
    - {call: variant, experiment: $x, default: own, context: {paid: 1}, gives: control}

- name: A flag of each type is read as a value, and sends no exposure
  flags:
    boolean: {default: false, rules: [{value: true}]}
    text: {default: small, rules: [{share: 0, value: large}]}
    number: {default: 0.5, rules: [{share: 1, value: 2.5}]}
    object: {default: {system: Be brief., tools: [search]}}
  steps:
    - {call: value, experiment: $x.boolean, default: false, gives: true}
    - {call: value, experiment: $x.text, default: own, gives: small}
    - {call: value, experiment: $x.number, default: 9.5, gives: 2.5}
    - {call: value, experiment: $x.object, default: {}, gives: {system: Be brief., tools: [search]}}
    - stored: {exposures_sent: 0}
    - reported: {dropped: 0}

- name: A flag follows the context, because nothing is stored
  options: {live: true}
  flags:
    paid: {default: false, rules: [{targeting: [{attribute: paid, op: eq, value: true}], value: true}]}
  steps:
    - {call: value, experiment: $x.paid, default: false, context: {paid: true}, gives: true}
    - {call: value, experiment: $x.paid, default: true, context: {paid: false}, gives: false}
    - {call: value, experiment: $x.paid, default: false, context: {paid: true}, gives: true}

- name: A flag that is switched off reaches a live client, with the flag's own default
  for: [server]
  options: {live: true}
  flags:
    search: {default: old, rules: [{value: new}]}
  steps:
    - {wait_seconds: 2.5}  # The client's first two polls expire its answers in any case.
    - {call: value, experiment: $x.search, default: own, gives: new}
    - {edit_flag: search, to: {enabled: false}}
    - {call: value, experiment: $x.search, default: own, gives_soon: old}

- name: A flag that is switched off reaches a device at its next refresh
  for: [device]
  flags:
    search: {default: old, rules: [{value: new}]}
  steps:
    - {call: value, experiment: $x.search, default: own, gives: new}
    - {edit_flag: search, to: {enabled: false}}
    - {call: refresh}
    - {call: value, experiment: $x.search, default: own, gives: old}
    - {edit_flag: search, to: {archived: true}}
    - {call: refresh}
    - {call: value, experiment: $x.search, default: own, gives: own}

- name: One storage is one visitor, whose queue outlives the client
  for: [device]
  steps:
    - {call: anonymousId, save: first}
    - network: down
    - {call: track, name: $event}
    - {call: close}
    - network: up
    - {call: start}
    - {call: anonymousId, gives: $first}
    - stored: {events_by: {$first: 1}}

- name: A visitor keeps their variant and their events when they log in
  for: [device]
  steps:
    - {call: variant, experiment: $x, default: own, gives: control}
    - {call: track, name: $event}
    - edit: {variants: [{name: control, allocation: 0}, {name: treatment, allocation: 1}]}
    - {call: identify, user: $ann}
    - {call: refresh}
    - {call: variant, experiment: $x, default: own, gives: control}
    - stored: {events_by: {$ann: 1}}

- name: A user has one variant on all their devices
  for: [device]
  steps:
    - {call: identify, user: $ann}
    - {call: variant, experiment: $x, default: own, gives: control}
    - {call: close}
    - edit: {variants: [{name: control, allocation: 0}, {name: treatment, allocation: 1}]}
    - {call: start, new_storage: true}
    - {call: identify, user: $ann}
    - {call: variant, experiment: $x, default: own, gives: control}

- name: After a logout, the next person's events are their own
  for: [device]
  steps:
    - {call: identify, user: $ann}
    - {call: track, name: $event}
    - {call: logOut}
    - {call: identify, user: $bob}
    - {call: track, name: $event, times: 2}
    - stored: {events_by: {$ann: 1, $bob: 2}}

- name: Every logout makes a new visitor, also where the backend made the link
  for: [device]
  steps:
    - {call: anonymousId, save: first}
    - {call: logOut}
    - {call: anonymousId, differs_from: $first}

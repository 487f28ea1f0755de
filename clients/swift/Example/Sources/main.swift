import Foundation
import SortitionClient

// An app has these from its configuration and its own login.
guard CommandLine.arguments.count == 5, let url = URL(string: CommandLine.arguments[1]) else {
  print("Usage: Example URL PUBLIC_KEY USER_ID USER_TOKEN")
  exit(2)
}
let publicKey = CommandLine.arguments[2]
let user = (id: CommandLine.arguments[3], token: CommandLine.arguments[4])

let sortition = Sortition(url: url, publicKey: publicKey, userToken: { user.token })
sortition.identify(user.id)  // The user keeps the variants that they had as a visitor.
sortition.enroll()  // This starts to load their purchase history, and retries by itself.
await sortition.awaitReady()  // This waits only if no answers are stored for them.

let layout = sortition.variant("checkout", default: "a")  // This records the exposure.
print("The checkout has layout \(layout).")
sortition.track("purchase", value: 12.5)
await sortition.flush()  // An app can leave this out.

// This program is about to end, so it waits for the enrollment, which is safe to repeat.
_ = await sortition.enroll().value
await sortition.close().value

"""Forms, sent as a browser would send them."""

from html.parser import HTMLParser


class _Inputs(HTMLParser):
    """The values of the last form that posts."""

    def __init__(self):
        super().__init__()
        self.values, self.actions, self._open = {}, [], None

    def handle_starttag(self, tag, attributes):
        has = dict(attributes)
        if tag == "input" and "name" in has and (has.get("type") != "checkbox" or "checked" in has):
            self.values[has["name"]] = has.get("value", "").replace("\n", "")
        elif tag == "button" and has.get("name") == "action":
            self.actions.append(has["value"])
        elif tag in ("textarea", "select"):
            self._open = tag, has["name"]
        elif tag == "option" and self._open:
            is_chosen = "selected" in has or self._open[1] not in self.values
            self.values |= {self._open[1]: has["value"]} if is_chosen else {}

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.removeprefix("\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if tag in ("textarea", "select"):
            self._open = None


class Page:
    def __init__(self, client, reply):
        self._client, self.reply, self.text = client, reply, reply.text
        (inputs := _Inputs()).feed(reply.text.replace("\r\n", "\n").replace("\r", "\n"))
        self.values, self._actions = inputs.values, inputs.actions

    @classmethod
    async def open(cls, client, path):
        reply = await client.get(path)
        assert reply.status_code == 200, reply.text
        return cls(client, reply)

    async def press(self, action="save", typed=None):
        """The button of this action, or else the one whose action starts so."""
        assert (typed or {}).keys() <= self.values.keys()
        if action not in self._actions:
            [action] = {each for each in self._actions if each.startswith(action)}
        form = self.values | (typed or {}) | {"action": action}
        return Page(self._client, await self._client.post(self.reply.url, data=form))

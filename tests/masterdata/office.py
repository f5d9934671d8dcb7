"""Stores small plants, and fills in a page's forms as a browser would."""

from html.parser import HTMLParser

from masterdata.exchange.importing import import_records

NOW = "2026-03-02 08:00"
CYCLE = {"type": "cycle", "runs_per_cycle": 3, "run_time": "20 h"}


def store(**tables):
    """`store(item=["A", {"name": "B", "cost": 2}])`. A string is a record's name."""
    report = import_records(
        {
            table: [{"name": row} if isinstance(row, str) else row for row in rows]
            for table, rows in tables.items()
        }
    )
    assert report.ok, list(map(str, report.errors))


def stop_the_clock(zone="UTC"):
    store(parameter=[{"name": "currentdate", "value": NOW}, {"name": "timezone", "value": zone}])


class _Inputs(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._open = {}, None

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name = attrs.get("name")
        if tag in ("select", "textarea") and name:
            self._open = tag, name
        elif tag == "option" and ("selected" in attrs or self._open[1] not in self.values):
            self.values[self._open[1]] = attrs.get("value") or ""
        elif tag == "input" and name and attrs.get("type") not in ("submit", "file"):
            if attrs.get("type") != "checkbox":
                self.values[name] = attrs.get("value") or ""
            elif "checked" in attrs:
                self.values[name] = "on"

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "textarea":
            self._open = None


def inputs(response):
    assert response.status_code == 200
    parser = _Inputs()
    parser.feed(response.text)
    return parser.values


def submit(client, url, changes=None, **more):
    """Opens a page, changes some of its inputs and posts them."""
    return client.post(url, inputs(client.get(url)) | (changes or {}) | more)


def new_rows(prefix, *rows, stored=0):
    """The inputs of rows that are added to a form's inline table."""
    values = {f"{prefix}-TOTAL_FORMS": stored + len(rows)}
    for position, row in enumerate(rows, stored):
        values |= {f"{prefix}-{position}-{name}": value for name, value in row.items()}
    return values

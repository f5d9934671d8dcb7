"""Works the Gantt chart as a planner does. Only to find a bar on the canvas does it look inside."""

from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect


class Gantt:
    def __init__(self, page, query=""):
        self.page = page
        self.panel = page.locator("#gantt-panel")
        self.tooltip = page.locator("#gantt-tooltip")
        if query is not None:
            page.goto(f"/gantt/{query}")
        expect(page.locator("#gantt")).to_have_attribute("aria-busy", "false")

    def read(self, expression, argument=None):
        script = f"""async (argument) => {{
            const {{ chart }} = await import("/static/js/gantt/main.js");
            const {{ timeline, viewport }} = chart;
            const {{ tasks }} = timeline;
            const canvas = chart.canvas.getBoundingClientRect();
            const row = (label) => chart.rows.find((each) => each.label === label);
            chart.paint();
            return {expression};
        }}"""
        return self.page.evaluate(script, argument)

    @property
    def rows(self):
        return self.read("chart.rows.map((row) => row.label)")

    @property
    def address(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def bars(self, row):
        """(kind, first order, start, end) in hours from the plan's start."""
        found = self.read(
            """row(argument).bars.map((bar) => [
                timeline.kind(bar), timeline.orderNames(tasks.activity[bar])[0],
                tasks.start[bar] / 3600, tasks.end[bar] / 3600])""",
            row,
        )
        return [tuple(bar) for bar in found]

    def point(self, row, hour):
        return self.read(
            """[canvas.x + viewport.x(argument.hour * 3600),
                canvas.y + viewport.y(row(argument.row).top) + 12]""",
            {"row": row, "hour": hour},
        )

    def colour(self, row, hour, below=0):
        x, y = self.point(row, hour)
        pixel = "chart.context.getImageData(argument.x - canvas.x, argument.y - canvas.y, 1, 1)"
        red, green, blue, _ = self.read(f"[...{pixel}.data]", {"x": x, "y": y + below})
        return f"#{red:02x}{green:02x}{blue:02x}"

    def hover(self, row, hour):
        self.page.mouse.move(*self.point(row, hour))

    def select(self, row, hour):
        self.page.mouse.click(*self.point(row, hour))
        expect(self.panel).to_contain_text("Operation")

    def drag(self, source, target):
        self.hover(*source)
        self.page.mouse.down()
        self.page.mouse.move(*self.point(*target), steps=4)
        self.page.mouse.up()

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def wait_for_version(self, number):
        expect(self.page.locator("#plan-menu summary")).to_contain_text(f"version {number}")
        expect(self.page.locator("#gantt")).to_have_attribute("aria-busy", "false")

"""A campaign's tables, and operate time against severity."""

from vied.lab.campaign.report import Point, Report
from vied.pages import figures
from vied.pages.figures import COLOURS, Figure
from vied.pages.render import page

FAILURES_SHOWN = 200
POINTS_SHOWN = 5000
LEAST_MS = 0.1  # the axis is logarithmic


def campaign_page(report: Report) -> str:
    points = [point for point in report.points if point.differential_pu > 0]
    shown = points[:POINTS_SHOWN]
    return page(
        "campaign",
        title=report.title,
        report=report,
        failures=report.failures[:FAILURES_SHOWN],
        scene=figures.scene({"charts": [_operate_times(shown, len(points))]}) if shown else None,
    )


def _operate_times(points: list[Point], total: int) -> Figure:
    tripped = [(point, max(point.trip_ms, LEAST_MS)) for point in points if point.trip_ms is not None]
    series = []
    for number, element in enumerate(sorted({point.tripped_by or "" for point, _ in tripped})):
        own = [(point.differential_pu, ms) for point, ms in tripped if point.tripped_by == element]
        x, y = zip(*own, strict=True)
        series.append(figures.points(f"{element} ({len(own)})", COLOURS[number % len(COLOURS)], x, y, "dots"))
    note = "One point for each internal fault, in the colour of the element that tripped."
    if missed := [point.differential_pu for point in points if point.trip_ms is None]:
        top_ms = 2 * max((ms for _, ms in tripped), default=100)
        series.append(
            figures.points(f"no trip ({len(missed)})", "ink", missed, [top_ms] * len(missed), "crosses")
        )
        note += " Crosses along the top did not trip."
    if total > len(points):
        note += f" These are the first {len(points)} of {total}."
    x_axis = figures.axis("Differential current that the fault draws, pu", log=True)
    y_axis = figures.axis("Operate time, ms", (1, 10), log=True)
    return figures.plane("Operate time against severity", x_axis, y_axis, series, note=note)

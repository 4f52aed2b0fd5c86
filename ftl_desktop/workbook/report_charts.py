"""A report's charts as native Excel charts."""

from typing import Any

from ftl_desktop.report import theme
from ftl_desktop.report.description import Format
from ftl_desktop.report.pages import PlacedChart

TYPES = {
    "columns": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "bars": {"type": "bar"},
    "curve": {"type": "scatter", "subtype": "straight_with_markers"},
}
LABELS = {"name": theme.FONT, "size": 9, "color": theme.MUTED}


def add_chart(book: Any, sheet: Any, placed: PlacedChart) -> None:
    described = placed.chart
    chart = book.add_chart(TYPES[described.kind])
    for series, data in zip(described.series, placed.series, strict=True):
        fill = {"fill": {"color": series.colour}, "border": {"none": True}}
        line = {"line": {"color": series.colour, "width": 2}, "marker": {"type": "circle", "size": 5, **fill}}
        # The values are stored with the chart too, for viewers that do not calculate.
        chart.add_series(
            {
                "name": [data.area.page, data.area.first_row - 1, data.area.first_column],
                "name_data": [series.column],
                "categories": list(placed.categories.area),
                "categories_data": list(placed.categories.values),
                "values": list(data.area),
                "values_data": ["" if value is None else value for value in data.values],
                **(line if described.kind == "curve" else {**fill, "gap": 70}),
            }
        )

    numbers = [value for data in placed.series for value in data.values if isinstance(value, int | float)]
    shown_as = described.table.columns[described.table.position(described.series[0].column)].format
    if shown_as is Format.PRICE and max(map(abs, numbers), default=0) >= 100:
        shown_as = Format.WHOLE
    labels: dict[str, Any] = {"num_font": LABELS, "line": {"color": theme.SLATE}, "major_tick_mark": "none"}
    amounts: dict[str, Any] = {
        "num_font": LABELS,
        "num_format": shown_as.excel,
        "num_format_linked": False,
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": theme.RULE}},
    }
    if described.kind == "curve":
        labels |= {"name": described.category, "name_font": {**LABELS, "bold": False}}
    else:
        labels["label_position"] = "low"
        # Bars that start above zero overstate their differences.
        if min(numbers, default=0) >= 0:
            amounts["min"] = 0
    if described.kind == "bars":
        chart.set_y_axis({**labels, "reverse": True, "interval_unit": 1})
        chart.set_x_axis(amounts)
    else:
        chart.set_x_axis(labels)
        chart.set_y_axis(amounts)
    chart.set_title({"name": described.title, "name_font": {**LABELS, "size": 11, "color": theme.NAVY}})
    chart.set_legend({"position": "bottom", "font": LABELS, "none": len(described.series) == 1})
    chart.set_chartarea({"border": {"color": theme.RULE}})
    chart.set_size({"width": placed.width, "height": placed.height})
    # Clear of the row's edge, or its border would be printed on the page before.
    position = {"x_offset": placed.left, "y_offset": 3, "description": described.title}
    sheet.insert_chart(placed.row, 0, chart, position)

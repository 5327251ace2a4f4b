"""The plot of time against nodes."""

import math

Series = list[tuple[int, float]]

COLOURS = {"regulatory": "#0072b2", "chaotic": "#d55e00", "counter": "#009e73"}
LEFT, RIGHT, TOP, BOTTOM = 70, 560, 40, 360
DECADES = {-4: "0.1 ms", -3: "1 ms", -2: "10 ms", -1: "0.1 s", 0: "1 s", 1: "10 s", 2: "100 s"}


def draw(curves: dict[tuple[str, str], Series]) -> str:
    """`curves` holds the seconds at each size, by tool and kind of network."""
    sizes = sorted({nodes for series in curves.values() for nodes, _ in series})

    def x(nodes: int) -> float:
        return LEFT + (RIGHT - LEFT) * (nodes - sizes[0]) / (sizes[-1] - sizes[0])

    def y(seconds: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (math.log10(seconds) - min(DECADES)) / (max(DECADES) - min(DECADES))

    def text(left: float, height: float, anchor: str, words: object) -> str:
        return f'<text x="{left:.0f}" y="{height + 4:.0f}" text-anchor="{anchor}">{words}</text>'

    shapes = [
        text(LEFT, 16, "start", "Time to find every attractor and its exact basin"),
        text((LEFT + RIGHT) / 2, BOTTOM + 38, "middle", "nodes"),
    ]
    for decade, label in DECADES.items():
        shapes += [
            f'<path d="M{LEFT},{y(10**decade):.0f}H{RIGHT}" stroke="#ddd"/>',
            text(LEFT - 10, y(10**decade), "end", label),
        ]
    shapes += [text(x(nodes), BOTTOM + 16, "middle", nodes) for nodes in sizes]
    for row, ((tool, kind), series) in enumerate(sorted(curves.items())):
        style = f'fill="none" stroke="{COLOURS[kind]}" stroke-width="2"' + (
            ' stroke-dasharray="5 4"' if tool == "BoolNet" else ""
        )
        points = " ".join(f"{x(nodes):.0f},{y(seconds):.0f}" for nodes, seconds in series)
        shapes += [f'<polyline points="{points}" {style}/>', f'<path d="M{RIGHT + 20},{TOP + 22 * row}h30" {style}/>']
        shapes.append(text(RIGHT + 58, TOP + 22 * row, "start", f"{tool}, {kind}"))
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="770" height="415" font-family="sans-serif" font-size="13">'
    )
    return "\n".join([opening, '<rect width="770" height="415" fill="white"/>', *shapes, "</svg>\n"])

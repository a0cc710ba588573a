"""Tables in Markdown, and the chart in SVG."""

from collections.abc import Mapping, Sequence

COLOURS = {
    "hornc": "#c2410c",
    "hornc --interpret": "#fdba74",
    "GNU Prolog": "#475569",
    "SWI-Prolog": "#94a3b8",
}
WIDTH, BARS_START, BARS_WIDTH, LINE = 720, 150, 510, 22


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row("---", *["---:"] * (len(columns) - 1))


def chart(groups: Sequence[tuple[str, Mapping[str, float]]]) -> str:
    """A group of bars for each title, with a bar for each system's speed."""
    scale = BARS_WIDTH / max(speed for _, speeds in groups for speed in speeds.values())
    shapes = ['<text x="12" y="24">Speed, with SWI-Prolog as 1 (geometric means; longer is faster)</text>']
    top = 30
    for title, speeds in groups:
        shapes.append(f'<text x="12" y="{top + 24}" font-weight="bold">{title}</text>')
        top += 32
        for system, speed in sorted(speeds.items(), key=lambda pair: -pair[1]):
            length, baseline = round(speed * scale), top + 13
            shapes += [
                f'<text x="{BARS_START - 8}" y="{baseline}" text-anchor="end">{system}</text>',
                f'<rect x="{BARS_START}" y="{top}" width="{length}" height="17" fill="{COLOURS[system]}"/>',
                f'<text x="{BARS_START + length + 6}" y="{baseline}">{speed:.1f}</text>',
            ]
            top += LINE
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{top + 10}"'
            ' font-family="sans-serif" font-size="13" fill="#1e293b">',
            '<rect width="100%" height="100%" fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )

"""Match the decimals and percentages in a notebook's prose to what its code prints or defines.

A chapter prints hundreds of numbers, so a short one such as 0.9 is bound to turn up somewhere.
One with fewer than three significant digits must therefore match in a code cell close to it,
or repeat a number of the prose that does.
"""

import ast
import re
from dataclasses import dataclass
from decimal import Decimal

from tests.book.pages import printed, syntax_tree
from tools.refresh import alt_texts

NEARBY_CELLS = 3  # code cells before, and as many after
TELLING_DIGITS = 3

# Spellings matter: "95.0%" and "0.950" read as measurements, and are checked.
CONVENTIONAL = {
    ("0.95", "95%"): "the usual confidence level",
    ("0.05", "5%", "0.01", "1%"): "the usual significance levels",
    ("0.025", "2.5%", "0.975", "97.5%"): "the ends of a 95% interval",
    ("1.96",): "the normal quantile of a 95% interval",
}

_NUMBER = re.compile(
    r"""
    (?P<minus>(?<![\w)\]}%|-])-)?
    (?<![\d.])
    (?P<digits>\d{1,3}(?:,\d{3})+(?!\d)(?:\.\d+)? | \d+(?:\.\d+)? | (?<![\w)])\.\d+)
    (?!\.?\d)
    (?: e(?P<exponent>[-+]?\d+) | \s*(?:\\times|\\cdot|×)\s*10\^\{?(?P<power>-?\d+)\}? )?
    (?P<unit>\ ?% | \sper\ ?cent\b | (?:st|nd|rd|th)\spercentile | \s(?:million|billion)\b)?
    """,
    re.VERBOSE,
)
_NOT_QUANTITIES = re.compile(
    r"""
    \]\([^)\s]*\) | https?://\S+ | \b10\.\d{4,}/\S+             # link targets and DOIs
    | \d+(?:\.\d+){2,}                                          # 1.17.1
    | \d*\.\d+(?:em|ex|pt)\b                                    # spacing in maths
    | (?:§+ | \b(?:[Ss]ections?|[Ee]xamples?|[Ee]xercises?|[Tt]ables?|[Ff]igures?|[Tt]heorems?
                 |[Vv]ersion|Python|SciPy|NumPy|CC[ -]BY(?:-SA)?|CC0))
      \s?\d+(?:\.\d+)+(?:(?:–|-|,\s|\sand\s|\sto\s)\d+\.\d+)*   # Sections 5.2 and 5.3
    """,
    re.VERBOSE,
)
_STYLING = {
    *("figsize", "lw", "linewidth", "linewidths", "ms", "markersize", "s", "fontsize", "width"),
    *("height", "pad", "xytext", "bbox_to_anchor", "width_ratios", "height_ratios", "rwidth"),
}
_PLOTTING = re.compile(r"(plt|fig|ax\w*)\b")


@dataclass(frozen=True)
class Number:
    spelling: str
    value: Decimal  # a percentage as a share
    step: Decimal  # one unit in the last place
    is_percentage: bool
    digits: int  # significant ones
    context: str

    @property
    def needs_support(self):
        return self.is_percentage or "." in self.spelling

    def rounds_from(self, source):
        # Prose often gives the size of a negative number, but a minus sign must be right.
        value = source.value if self.value < 0 else abs(source.value)
        if 2 * abs(value - self.value) <= self.step:
            return True
        # A column headed "%" holds 20.4 for 20.4%, and 97.5% may be called the 97.5 point.
        as_points = self.value * 100 if self.is_percentage else self.value / 100
        return self.is_percentage != source.is_percentage and (
            "." in self.spelling and as_points == value
        )


def numbers(text):
    """Every number in a text, whole numbers included."""
    text = re.sub(r"\\[,;!]|[$*]", "", text).replace("−", "-")
    text = text.replace("{,}", ",").replace("\\%", "%").replace("\N{NO-BREAK SPACE}", " ")
    text = _NOT_QUANTITIES.sub(" ", text)
    found = []
    for match in _NUMBER.finditer(text):
        unit = (match["unit"] or "").strip()
        is_percentage = unit == "%" or "cent" in unit
        power = int(match["exponent"] or match["power"] or 0)
        shift = -2 if is_percentage else {"million": 6, "billion": 9}.get(unit, 0)
        written = (match["minus"] or "") + match["digits"].replace(",", "")
        value = Decimal(written).scaleb(power + shift)
        found.append(
            Number(
                spelling=written + (f"e{power}" if power else "") + "%" * is_percentage,
                value=value,
                step=Decimal(1).scaleb(value.as_tuple().exponent),
                is_percentage=is_percentage,
                digits=len(value.as_tuple().digits),
                context=" ".join(text[max(0, match.start() - 40) : match.end() + 25].split()),
            )
        )
    return found


def defined(node):
    """The numbers written in code, apart from comments, strings and the styling of figures."""
    if isinstance(node, ast.Constant):
        return numbers(repr(node.value)) if type(node.value) in (int, float) else []
    if isinstance(node, ast.UnaryOp) and isinstance(node.operand, ast.Constant):
        return numbers(ast.unparse(node))
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.Call):
        ignored = _STYLING | {"alpha"} if _PLOTTING.match(ast.unparse(node.func)) else set()
        children = [child for child in children if getattr(child, "arg", None) not in ignored]
    return [number for child in children for number in defined(child)]


def unsupported(cells):
    """The numbers of the prose and the alt texts that nothing backs, each with the reason."""
    sources, claims = [], []
    for cell in cells:
        is_code = cell.cell_type == "code"
        if is_code and "recipe" not in cell.metadata.get("tags", []):
            sources.append(numbers(printed(cell)) + defined(syntax_tree(cell)))
        prose = "\n".join(alt_texts(cell)) if is_code else cell.source
        claims += [(number, len(sources)) for number in numbers(prose) if number.needs_support]

    def backed(number, among):
        return any(number.rounds_from(source) for cell in among for source in cell)

    settled = {
        number.value
        for number, place in claims
        if backed(number, sources[max(0, place - NEARBY_CELLS) : place + NEARBY_CELLS])
    }
    conventional = {spelling for group in CONVENTIONAL for spelling in group}
    faults = []
    for number, _ in claims:
        if number.value in settled or number.spelling.lstrip("-") in conventional:
            continue
        if not backed(number, sources):
            faults.append((number, "matches nothing that the notebook prints or defines"))
        elif number.digits < TELLING_DIGITS:
            faults.append((number, f"is short, and matches nothing within {NEARBY_CELLS} cells"))
    return faults


def faults_in(cells, cited):
    """Messages for the unsupported numbers that are not cited, and for needless citations."""
    loose = unsupported(cells)
    needed = {number.spelling for number, _ in loose}
    return [
        *(
            f'{number.spelling} {reason}: "…{number.context}…"'
            for number, reason in loose
            if number.spelling not in cited
        ),
        *(f"{spelling} is listed as cited, but need not be" for spelling in cited.keys() - needed),
        *(f"{key} is cited with no reason" for key, why in cited.items() if len(why.split()) < 3),
    ]

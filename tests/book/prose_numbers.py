"""Match the decimals and percentages in a notebook's prose to what its code prints or defines.

A chapter prints hundreds of numbers, so a wrong one such as 0.9 is bound to turn up somewhere.
The rules, which docs/writing.md lists, keep the numbers that can back a claim few.
"""

import ast
import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal

from bs4 import BeautifulSoup

from tests.book.pages import printed, syntax_tree
from tools.refresh import alt_texts, figures

TELLING_DIGITS = 3  # a number this long may be repeated in another section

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
_HEADING = re.compile(r"^(?=#{2,} )", re.M)
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+(?=[A-Z])|\n")
_HEDGE = re.compile(r"\b(?:[Aa]bout|[Nn]ear(?:ly)?) $")
_LEVELS = {spelling for group in CONVENTIONAL for spelling in group}


@dataclass(frozen=True)
class Number:
    spelling: str
    value: Decimal  # a percentage as a share
    step: Decimal  # one unit in the last place
    is_percentage: bool
    digits: int  # significant ones
    is_hedged: bool
    context: str

    @property
    def needs_support(self):
        return self.is_percentage or "." in self.spelling

    @property
    def is_conventional(self):
        return self.spelling.lstrip("-") in _LEVELS

    def matches(self, source):
        # Prose often gives the size of a negative number, but a minus sign must be right.
        value = source.value if self.value < 0 else abs(source.value)
        # Almost any table holds something that rounds to a single digit, such as 0.6.
        slack = self.step / 2 if self.digits > 1 or self.is_hedged else 0
        # Code is full of zeros and ones, which say nothing for 0.0 or 100%.
        is_count = source.step == 1 and self.step < 1
        if abs(value - self.value) <= slack and not is_count:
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
                is_hedged=bool(_HEDGE.search(text[: match.start()][-12:])),
                context=" ".join(text[max(0, match.start() - 40) : match.end() + 25].split()),
            )
        )
    return found


def written_in(node):
    """The numbers written in code, apart from comments and strings."""
    if isinstance(node, ast.Constant):
        return numbers(repr(node.value)) if type(node.value) in (int, float) else []
    if isinstance(node, ast.UnaryOp) and isinstance(node.operand, ast.Constant):
        return numbers(ast.unparse(node))
    return [number for child in ast.iter_child_nodes(node) for number in written_in(child)]


def sources_in(cell):
    """The numbers with which a code cell can back the prose."""
    # The code of a figure is full of coordinates, and a recipe is about no data in particular.
    if figures(cell) or "recipe" in cell.metadata.get("tags", []):
        return numbers(text_of(cell))
    return numbers(text_of(cell)) + written_in(syntax_tree(cell))


def text_of(cell):
    """What a cell prints, with each table once, and without the text behind a picture."""
    parts = []
    for output in cell.outputs:
        data = output.get("data", {})
        if "text/html" in data:
            parts.append(BeautifulSoup(data["text/html"], "html.parser").get_text(" "))
        elif "image/png" not in data:
            parts.append(output.get("text") or data.get("text/plain", ""))
    return "\n".join(parts)


@dataclass
class Section:
    """All that lies between two headings."""

    sentences: list[list[Number]] = field(default_factory=list)
    sources: list[Number] = field(default_factory=list)
    _backers: dict = field(default_factory=dict)

    def read(self, prose):
        for sentence in _SENTENCE_END.split(prose):
            if claims := [number for number in numbers(sentence) if number.needs_support]:
                self.sentences.append(claims)
        return self

    def backers(self, number):
        """How many of the sources match a number."""
        key = number.spelling, number.value, number.is_hedged
        if key not in self._backers:
            self._backers[key] = sum(map(number.matches, self.sources))
        return self._backers[key]


def sections_of(cells):
    sections = [Section()]
    for cell in cells:
        if cell.cell_type == "markdown":
            rest, *headed = _HEADING.split(cell.source)
            sections[-1].read(rest)
            sections += [Section().read(text) for text in headed]
        elif re.match(r"\s*<(Explorer|Stepper) ", printed(cell)):
            # It writes its own alt text, and its data back nothing else.
            own = Section(sources=numbers(printed(cell)))
            sections.insert(-1, own.read("\n".join(alt_texts(cell))))
        else:
            sections[-1].sources += sources_in(cell)
            sections[-1].read("\n".join(alt_texts(cell)))
    return sections


def unsupported(sections):
    """The numbers of the prose and the alt texts that nothing backs, each with the reason."""
    sentences = [(section, claims) for section in sections for claims in section.sentences]
    repeatable = {
        number.value
        for section, claims in sentences
        for number in claims
        if number.digits >= TELLING_DIGITS and section.backers(number)
    }
    for section, claims in sentences:
        said = Counter()
        for number in claims:
            said[number.spelling] += 1
            is_repeat = number.digits >= TELLING_DIGITS and number.value in repeatable
            if number.is_conventional or is_repeat:
                continue
            if not section.backers(number):
                yield number, "matches nothing that its section prints or defines"
            elif section.backers(number) < said[number.spelling]:
                yield number, "comes more often in its sentence than in its section's code"


def faults_in(sections, cited):
    """Messages for the unsupported numbers that are not cited, and for needless citations."""
    reasons = {key: [why] if isinstance(why, str) else why for key, why in cited.items()}
    unused = Counter({key: len(whys) for key, whys in reasons.items()})
    faults = []
    for number, fault in unsupported(sections):
        if unused[number.spelling]:
            unused[number.spelling] -= 1
        else:
            faults.append(f'{number.spelling} {fault}: "…{number.context}…"')
    return [
        *faults,
        *(f"{key} is listed as cited, but need not be" for key in unused.elements()),
        *(
            f"{key} is cited with no reason"
            for key, whys in reasons.items()
            if any(len(why.split()) < 3 for why in whys)
        ),
    ]

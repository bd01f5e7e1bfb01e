"""The numbers in the prose agree with the code, and the check notices when they do not."""

import copy
import re
import tomllib
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from tests.book.pages import NOTEBOOKS, cells, each_notebook, expect_none, markdown
from tests.book.prose_numbers import CONVENTIONAL, faults_in, numbers, sections_of

CITED = Path(__file__).with_name("cited")


def cited_in(name):
    path = CITED / Path(name).with_suffix(".toml")
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def code(source="", prints="", **metadata):
    return new_code_cell(source, outputs=[new_output("stream", text=prints)], metadata=metadata)


def figure(source="", text="<Figure size 640x480 with 1 Axes>", **metadata):
    picture = new_output("display_data", {"image/png": "", "text/plain": text})
    return new_code_cell(source, outputs=[picture], metadata=metadata)


def faults(*some, cited=None):
    """Check some cells, of which a string is a Markdown cell."""
    some = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in some]
    return faults_in(sections_of(some), cited or {})


def check(prose, source="", prints="", cited=None):
    return faults(code(source, prints), prose, cited=cited)


def moved(number, units):
    """A number with some units added in its last place, and a carry if need be."""
    sign, digits, rest = re.fullmatch(r"(-?)([\d.]+)(.*)", number.spelling).groups()
    written = Decimal(digits)
    written += Decimal(units).scaleb(written.as_tuple().exponent)
    value = number.value + (-units if sign else units) * number.step
    return replace(
        number,
        spelling=f"{sign}{written:f}{rest}",
        value=value,
        digits=len(value.as_tuple().digits),
    )


def up_and_down(number):
    return [1, -1]


def every_other_digit(number):
    last = number.value.as_tuple().digits[-1]
    return [digit - last for digit in range(10) if digit != last]


def slips_that_pass(slips):
    """Change each number of the book in turn, and count the changes that raise no new fault."""
    tried, passed = Counter(), Counter()
    for name in NOTEBOOKS:
        sections, cited = sections_of(cells(name)), cited_in(name)
        before = set(faults_in(sections, cited))
        for sentence in (claims for section in sections for claims in section.sentences):
            for place, number in enumerate(sentence):
                groups = ["all", "levels" if number.is_conventional else "others"]
                for units in slips(number):
                    sentence[place] = moved(number, units)
                    tried.update(groups)
                    if set(faults_in(sections, cited)) <= before:
                        passed.update(groups)
                sentence[place] = number
    return tried, passed


@each_notebook
def test_numbers_in_the_prose_come_from_the_code(name):
    expect_none(faults(*cells(name), cited=cited_in(name)))


@pytest.mark.parametrize("slips", [up_and_down, every_other_digit])
def test_fewer_than_one_wrong_last_digit_in_ten_passes(slips):
    tried, passed = slips_that_pass(slips)
    rates = {group: passed[group] / tried[group] for group in ("all", "others", "levels")}
    for group, rate in rates.items():
        print(
            f"\n{slips.__name__}, {group}: {passed[group]} of {tried[group]} pass, {rate:.1%}",
            end="",
        )
    assert rates["all"] < 0.1
    assert rates["others"] < 0.1


@pytest.mark.parametrize(
    ("right", "units", "wrong"),
    [
        ("0.09", 1, "0.10"),
        ("90%", -1, "89%"),
        ("-12.74", 1, "-12.75"),
        ("3.1e-5", -1, "3.0e-5"),
    ],
)
def test_the_measured_slips_are_those_that_an_author_would_type(right, units, wrong):
    assert replace(moved(numbers(right)[0], units), context=wrong) == numbers(wrong)[0]


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("06-jackknife.ipynb", "147.5", "147.6"),
        ("07-bootstrap.ipynb", "error at 3.8 kg", "error at 3.7 kg"),
        ("07-bootstrap.ipynb", "error at 3.8 kg", "error at 3.9 kg"),
        ("07-bootstrap.ipynb", "studies said 3.8", "studies said 3.7"),
        ("07-bootstrap.ipynb", "studies said 3.8", "studies said 3.9"),
    ],
)
def test_a_changed_number_in_a_real_chapter_is_caught(name, right, wrong):
    changed = copy.deepcopy(cells(name))
    cell = next(c for c in changed if c.cell_type == "markdown" and right in c.source)
    cell.source = cell.source.replace(right, wrong, 1)
    [fault] = faults(*changed, cited=cited_in(name))
    assert fault.startswith(numbers(wrong)[0].spelling)


def test_every_list_of_cited_figures_has_its_notebook():
    assert {f"{path.stem}.ipynb" for path in CITED.glob("*.toml")} <= set(NOTEBOOKS)


def test_every_conventional_level_is_in_use():
    used = {number.spelling for name in NOTEBOOKS for number in numbers(markdown(name))}
    assert [group for group in CONVENTIONAL if used.isdisjoint(group)] == []


@pytest.mark.parametrize(
    ("prints", "right", "wrong"),
    [
        ("p = 0.010984", "p is 0.011.", "p is 0.012."),
        ("p = 0.011", "$p = 0.011$", "$p = 0.0114$"),
        ("0.9142", "covers 91%", "covers 92%"),
        ("0.9142", r"$91.4\%$", r"$91.5\%$"),
        ("91.4%", "**91** per cent", "**93** per cent"),
        ("20.4", "20.4%", "20%"),
        ("0.9500", "95.0%", "95.1%"),
        ("-12.74", "is $-12.74$", "is $-12.47$"),
        ("0.59", "$x - 0.59$", "is −0.59"),
        ("12320.271", "$12{,}320.3$", "12,320.2"),
        ("5.6 15.4", "(5.6,15.4)", "(5.6,15.5)"),
        ("3.05e-05", r"$3.1 \times 10^{-5}$", r"$3.1 \times 10^{-4}$"),
        ("3268760", "3.3 million", "3.3 billion"),
        ("0.35", r"$x\approx0.35$", r"$x\approx0.53$"),
        ("0.35", "| .35 |", "| .53 |"),
        ("0.9 1", "It is 0.9.", "It is 1.0."),
        ("0.8", "`trim=0.8`", "`trim=0.7`"),
    ],
)
def test_a_number_must_match_at_its_own_rounding(prints, right, wrong):
    assert check(right, prints=prints) == []
    assert len(check(wrong, prints=prints)) == 1


@pytest.mark.parametrize(
    ("source", "counts"),
    [
        ("rho = 0.6", True),
        ("x = [1, -0.6]", True),
        ("result.critical_values(alpha=0.6)", True),
        ("rho = 1  # was 0.6", False),
        ("title = 'rho is 0.6'", False),
    ],
)
def test_only_real_definitions_count(source, counts):
    assert (check("It is 0.6.", source) == []) == counts


def test_the_code_of_a_figure_or_a_recipe_backs_nothing():
    assert len(faults(figure("say(0.6, 2, 'here')"), "It is 0.6.")) == 1
    assert len(faults(code("def f(): return 0.6", tags=["recipe"]), "It is 0.6.")) == 1


def test_alt_text_is_checked():
    assert faults(code(prints="4.48"), figure(alt="A bell of width 4.5")) == []
    assert len(faults(code(prints="4.48"), figure(alt="A bell of width 3.2"))) == 1


def test_an_explorer_backs_its_own_alt_text_and_nothing_else():
    text = "<Explorer bell: Its width is 4.5.>"
    assert faults(figure(text=text, alt="Its width is 4.5.")) == []
    assert len(faults(figure(text=text, alt="Its width is 4.6."))) == 1
    assert len(faults(figure(text=text), "Its width is 4.5.")) == 1
    assert faults(code(prints="2.7"), figure(text=text), "It is 2.7.") == []


def test_a_number_must_have_its_source_between_the_same_headings():
    source = code(prints="0.9142")
    assert faults("## One\n0.91", code(), source, code(), "0.91\n## Two") == []
    assert faults(source, "```r\n# A comment\n```\n0.91") == []
    assert len(faults(source, "### Two\n0.914")) == 1
    assert len(faults("0.914\n## Two", source)) == 1


def test_only_a_long_number_may_be_repeated_in_another_section():
    source = code(prints="0.9142")
    assert faults(source, "0.914\n## Summary\n0.914") == []
    assert len(faults(source, "0.91\n## Summary\n0.91")) == 1


def test_a_single_digit_is_exact_unless_the_prose_says_otherwise():
    assert check("It is 0.6.", prints="0.600") == []
    assert len(check("It is 0.6.", prints="0.63")) == 1
    assert check("It is about $0.6$.", prints="0.63") == []
    assert len(check("It is about 0.7.", prints="0.63")) == 1


def test_a_short_number_twice_in_a_sentence_needs_two_sources():
    assert len(check("One is 3.7, the other 3.7.", prints="3.7 3.8")) == 1
    assert check("One is 3.7, the other 3.7.", prints="3.7 3.71") == []
    assert check("One is 3.7. Yes, 3.7.", prints="3.7 3.8") == []


def test_a_table_is_one_source_though_it_is_stored_twice():
    table = new_output("display_data", {"text/plain": "3.7", "text/html": "<td>3.7</td>"})
    cell = new_code_cell(outputs=[table])
    assert faults(cell, "It is 3.7.") == []
    assert len(faults(cell, "One is 3.7, the other 3.7.")) == 1


def test_references_and_versions_are_not_quantities():
    prose = "Sections 5.2 and 5.3 of [a book](https://doi.org/10.1201/97.8), SciPy 1.17.1."
    assert check(prose) == []


def test_a_cited_figure_needs_a_reason_and_a_use():
    reason = "printed in the old notes"
    assert check("They give 0.008.", cited={"0.008": reason}) == []
    assert check("They give 0.008.", cited={"0.008": ""}) == ["0.008 is cited with no reason"]
    stale = ["0.008 is listed as cited, but need not be"]
    assert check("They give none.", cited={"0.008": reason}) == stale
    assert check("We get 0.008.", prints="0.008", cited={"0.008": reason}) == stale


def test_each_reason_excuses_one_occurrence():
    prose, reason = "They give 0.008. We do not get 0.008.", "printed in the old notes"
    assert len(check(prose, cited={"0.008": reason})) == 1
    assert check(prose, cited={"0.008": [reason] * 2}) == []
    assert len(check(prose, cited={"0.008": [reason] * 3})) == 1

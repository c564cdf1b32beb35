"""Text files: their encoding, comments and delimiter."""

import codecs
import csv
import re

from .cells import (
    SUFFIX,
    Entry,
    Grid,
    Row,
    Unreadable,
    is_number,
    is_word,
    require_few,
    tidy,
    without_unit,
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp850"]
_DELIMITERS = ("\t", ";", "|", ",", " ")
_SAMPLED_LINES = 40
# A spreadsheet's error values begin with # too, and must not vanish as comments.
_COMMENT = re.compile(r'\s*"?(?:#(?!N/A|[A-Z/0]+[!?]|#+\s*$)|%|//|!)')
_END_COMMENT = re.compile(r"(?<=[\d.ij)])\s*(?:#(?![A-Z/0]+[!?]|N/A)|//|\s%\s*[A-Za-z]).*")
_DEFINITION = re.compile(r'"?#\s*([A-Za-z]\w*) = (.+?)[",;\s]*')
_RULE = re.compile(r"[\s|:+]*[-=]{3}[-=\s|:+]*|```\w*\s*")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) +([+-]) +(?=[\d.,eE+-]+[ij]|[ij]\d)")
_COMMA_PAIR = re.compile(r"([+-]?\d+)(?:,(\d+(?:[eE][+-]?\d+)?))?((?:[+-]\d+)?[ij])?")
_MATLAB_BLOCK = re.compile(r"\s*Columns? \d+(?: (?:through|to|and) \d+)?:?\s*")
_MATLAB_FACTOR = re.compile(r"\s*1\.0+(e[+-]\d+) \*\s*")
_SHORTENED = re.compile(r"\W*\(\d+ (?:more )?rows")
_KINDS = "allowed: CSV, TSV, plain columns, JSON, XML, source code, .npy, .npz, .mat or .xlsx"


def decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and 4 * content.count(0) > len(content):
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if encoding and encoding != "utf-8-sig" else _legacy(content)
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise Unreadable(f"is not text, or is cut short; {_KINDS}")
    return text


def _legacy(content: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can spoil only the words."""
    content = content.removeprefix(codecs.BOM_UTF8)
    if re.search(rb"[(\[/]\xeb(?![a-z\x80-\xff])", content):  # A lambda as a unit, in Greek.
        return content.decode("cp1253", "replace")
    if re.search(rb"[\x80-\xff]{2}", content):  # A lone byte is too little to guess from.
        from charset_normalizer import from_bytes

        if guess := from_bytes(content, cp_isolation=_CODE_PAGES).best():
            return str(guess)
    return content.decode("cp1252", "replace")


def text_grid(text: str) -> Grid:
    grid, lines, comments = Grid(), [], []
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        if _COMMENT.match(line):
            comments.append((number, line))
            grid.prose.append(Entry(f"row {number}", tidy(line)))
            if definition := _DEFINITION.fullmatch(line.strip()):
                grid.symbols[definition[1]] = definition[2]
        elif tidy(line) and not _RULE.fullmatch(line):
            if _SHORTENED.match(line):
                raise Unreadable(f"row {number} says that rows are left out; allowed: all of them")
            if remark := _END_COMMENT.search(line):
                grid.asides.append(Entry(f"row {number}", remark[0]))
            lines.append((number, _END_COMMENT.sub("", line)))
    lines = _with_common_factor(lines)
    if any(_MATLAB_BLOCK.fullmatch(line) for _, line in lines):
        grid.rows = _unwrapped(lines)
        return grid
    delimiter = _delimiter(lines)
    grid.rows = _rows(lines, delimiter)
    for number, line in comments:
        # A commented header may be `#,x,w`, or be spaced though the numbers have tabs.
        for spelling in (line, line.lstrip("#%/! ")):
            grid.comments += [Row(number, cut(spelling, mark)) for mark in (delimiter, " ", ",")]
    return grid


def _with_common_factor(lines: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """MATLAB takes a factor such as `1.0e+03 *` out of a matrix, and shows it above."""
    kept, exponent = [], ""
    for number, line in lines:
        if factor := _MATLAB_FACTOR.fullmatch(line):
            exponent = factor[1]
            continue
        exponent = "" if "=" in line else exponent
        kept.append((number, re.sub(r"\d\.\d+", rf"\g<0>{exponent}", line) if exponent else line))
    return kept


def _unwrapped(lines: list[tuple[int, str]]) -> list[Row]:
    """MATLAB shows a wide matrix in blocks, each under a line such as `Columns 1 through 7`."""
    title: list[Row] = []
    blocks: list[list[Row]] = []
    for number, line in lines:
        if _MATLAB_BLOCK.fullmatch(line):
            blocks.append([])
        else:
            row = Row(number, cut(line, " ") if blocks else [tidy(line)])
            (blocks[-1] if blocks else title).append(row)
    if len(set(map(len, blocks))) > 1:
        raise Unreadable("has blocks of columns with different numbers of rows; allowed: a matrix")
    # With a word before it, whatever is above the blocks is skipped as a title is.
    return [Row(number, [f"above: {cells[0]}"]) for number, cells in title] + [
        Row(parts[0].number, [cell for part in parts for cell in part.cells])
        for parts in zip(*blocks, strict=True)
    ]


def _rows(lines: list[tuple[int, str]], delimiter: str) -> list[Row]:
    rows, count, remaining = [], 0, iter(lines)
    for number, line in remaining:
        # A quoted cell may run over lines.
        while line.count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*$', line):
            following = next(remaining, None)
            if following is None:
                raise Unreadable(f"row {number} opens a quote that never closes; allowed: pairs")
            line += " " + following[1]
        rows.append(Row(number, cut(line, delimiter)))
        require_few(count := count + len(rows[-1].cells))
    return rows


def cut(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line = re.sub(r"(?<=\S) (?=[(\[][^\d]+[)\]])", "", _SPACED_COMPLEX.sub(r"\1", tidy(line)))
        line = re.sub(rf"(?<=[\d.]) (?=(?:{SUFFIX})(?!\w))| (?=∠)|(?<=∠) ", "", line)
    if '"' not in line:
        return [tidy(cell) for cell in line.split(delimiter)] if line else []
    try:
        return [
            tidy(c) for c in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        ]
    except csv.Error:
        return [tidy(line)]


def _delimiter(lines: list[tuple[int, str]]) -> str:
    """The one that leaves the most numbers whole."""
    sample = [line for _, line in lines[:_SAMPLED_LINES] + lines[_SAMPLED_LINES:][-_SAMPLED_LINES:]]

    def score(delimiter: str) -> tuple[int, int]:
        clean = digits = 0
        others = set("\t;|,") - {delimiter}
        for line in sample:
            cells = cut(line, delimiter)
            numbers = [cell for cell in cells if is_number(cell)]
            stray = any(others & set(cell) for cell in cells if not is_number(cell))
            clean += bool(numbers) and not stray
            digits += sum(character.isdigit() for cell in numbers for character in cell)
        return clean, digits

    return _commas_alone(lines) or max(_DELIMITERS, key=score)


def _commas_alone(lines: list[tuple[int, str]]) -> str | None:
    """Lines such as `0,25`, `1,50%` or `0,1+2j` are one column with a decimal comma, or two."""
    numeric = [(n, tidy(line)) for n, line in lines if not is_word(cut(line, ",")[0] or "a")]
    if numeric and "," in lines[0][1] and all(line.endswith(",") for _, line in numeric):
        return ","  # An empty column, and not whole numbers with a decimal comma.
    bare = (without_unit(line)[0] for _, line in numeric)
    pairs = [match for line in bare if (match := _COMMA_PAIR.fullmatch(line))]
    if len(pairs) < len(numeric) or not any(pair[2] for pair in pairs):
        return None
    above = [line for number, line in lines if number < numeric[0][0]]
    if above and len(cut(above[-1], ",")) == 2:
        return ","
    wholes, fractions = ([pair[part] or "" for pair in pairs] for part in (1, 2))
    if len(set(wholes)) == len(wholes) > 2 and all(fractions):
        return ","
    padded = any(re.match(r"0\d", part) for part in fractions) or "-0" in wholes
    if above or padded or not all(fractions) or max(map(len, fractions)) > 3:
        return ";"
    number, line = numeric[0]
    raise Unreadable(
        f"row {number}: {line!r} may be one number with a decimal comma, or two numbers; "
        "allowed: a header above it that names the one column, or the two"
    )

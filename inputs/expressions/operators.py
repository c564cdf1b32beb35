"""What binds a variable or has parts: sums, products, integrals, derivatives, limits and cases."""

from typing import NamedTuple

from .grammar import LARGE, SIGNS, Grammar
from .readings import STRAIGHT_PATH
from .tokens import BRACKETS, Token, past_marks, past_script
from .tree import (
    IMAGINARY,
    INFINITY,
    ONE,
    PI,
    TRUE,
    TWO,
    ZERO,
    Node,
    apply,
    free_names,
    infinite_sign,
    minus,
    name,
    number,
    ratio,
)
from .vocabulary import CONSTANTS

COUNTERS = frozenset("klmnMN")
"""The letters that are whole numbers by custom."""
_ARROWS = {"\\to": 0, "\\downarrow": 1, "\\uparrow": -1}
_SUM_LIMITS = "limits such as _{k=1}^{n}"
_INTEGRAL = r"\int_a^b f dx"


class Approach(NamedTuple):
    """`side` is 1 from above, -1 from below, and 0 from both sides or towards infinity."""

    label: str
    point: Node
    side: int
    integer: bool

    def limit(self, body: Node) -> Node:
        return Node(
            "limit", (body, self.point, number(self.side), number(self.integer)), self.label
        )


def is_next(reader: Grammar) -> bool:
    return reader.peek().kind in LARGE or _is_derivative(reader)


def written(reader: Grammar) -> Node | None:
    """The operator that is next, as LaTeX writes it."""
    if _is_derivative(reader):
        return _fraction_derivative(reader)
    if found := _repeated_derivative(reader):
        return found
    if reader.peek().kind not in (*LARGE, "\\begin"):
        return None
    command = reader.take().kind
    if command == "\\begin":
        return _written_cases(reader)
    if command.endswith("int"):
        return _integral(reader, command)
    if command == "\\lim":
        return _written_limit(reader)
    if command == "\\deriv":
        index, order = _index(reader), reader.script()
        return Node("diff", (_differentiated(reader), order, name(index)), index)
    return _series(reader, "sum" if command == "\\sum" else "product")


def listed(reader: Grammar, head: str) -> Node:
    """sum(f, k, a, b), sum(f, (k, a, b)) or sum(f, k = a..b), and likewise the others."""
    reader.expect("(")
    if head == "cases":
        return _listed_cases(reader)
    node = reader.inside()
    reader.expect(",", "a comma and a variable")
    if head == "limit":
        node = approach(reader).limit(node)
        reader.expect(")")
        return node
    while True:
        bracketed = reader.skip("(")
        index = _index(reader)
        if head == "diff":
            order = reader.inside() if reader.skip(",") else ONE
            if not bracketed and order == name(index):
                raise reader.refusal("repeats the variable of diff", "diff(f, x, 2)")
            node = Node(head, (node, order, name(index)), index)
        elif reader.skip(",", "="):
            first = reader.inside()
            reader.expect_any("..", ",", wanted="the upper limit")
            node = _bound(reader, head, node, index, first, reader.inside())
        elif head == "integral" and reader.dialect.statements:
            node = Node("antiderivative", (node, name(index)), index)
        else:
            raise reader.refusal(f"has no limits for {index}", f"{head}(f, {index}, a, b)")
        if bracketed:
            reader.expect(")")
        if not (bracketed and reader.skip(",")):
            reader.expect(")")
            return node


def _index(reader: Grammar) -> str:
    word = reader.expect("word", "a variable").text
    for form in (["_", "number"], ["_", "{", "number", "}"]):
        if reader.kinds(len(form)) == form:
            word += "_" + reader.peek(len(form) // 2).text
            reader.place += len(form)
    return reader.variable(word).label


def _bound(reader: Grammar, head: str, body: Node, index: str, *limits: Node) -> Node:
    for label in free_names(body):
        if head in ("sum", "product") and label.endswith("_" + index):
            allowed = f'a definition such as "{label} = 1/{index}", or "{label}: real -1..1"'
            raise reader.refusal(f"does not say how {label} depends on {index}", allowed)
    return Node(head, (body, *limits), index)


def _series(reader: Grammar, head: str) -> Node:
    if reader.peek().kind == "'":
        raise reader.refusal("has a primed sum, which has several meanings", "a plain sum")
    last = _last_value(reader) if reader.skip("^") else None
    reader.expect("_", _SUM_LIMITS)
    closing = BRACKETS[reader.expect_any("(", "{", wanted=_SUM_LIMITS)]
    stacked = reader.skip("\\substack") and reader.expect("{")
    indices, first, below = _first_values(reader)
    condition = _restriction(reader, indices[0], first)
    if stacked:
        reader.expect("}")
    reader.expect(closing)
    if last is None:
        last = _last_value(reader) if reader.skip("^") else below
    if last is None:
        raise reader.unexpected("the upper limit")
    body = reader.term(indices[-1] if len(indices) == 1 else None)
    if head == "sum":
        is_free = indices[-1] in (*reader.variables.values(), *CONSTANTS)
        body = _with_later_terms(reader, body, indices[-1], "wide_sums" if is_free else "")
    if condition:
        body = apply("cases", body, condition, ZERO if head == "sum" else ONE, TRUE)
    for index in reversed(indices):
        body = _bound(reader, head, body, index, first, last)
    return body


def _last_value(reader: Grammar) -> Node:
    """Older books write [n/2] for the whole part."""
    stop = past_script(reader.tokens, reader.place)
    is_whole = (
        reader.kinds(2) == ["{", "["] and past_script(reader.tokens, reader.place + 1) == stop - 1
    )
    return apply("floor", reader.script()) if is_whole else reader.script()


def _with_later_terms(reader: Grammar, first: Node, index: str, reading: str = "") -> Node:
    """Those that use the index. With a `reading`, only if that is taken."""
    terms = [first]
    while reader.peek().kind in SIGNS:
        before = reader.place, list(reader.tokens)
        term = reader.signed(reader.take().kind, reader.term())
        if index not in free_names(term) or (reading and not reader.otherwise(reading)):
            reader.place, reader.tokens = before
            break
        terms.append(term)
    return apply("add", *terms)


def _first_values(reader: Grammar) -> tuple[list[str], Node, Node | None]:
    """The indices, their first value, and the last one if that is under the sign too."""
    if reader.peek(1).kind not in ("=", ",", "_", ">", ">=", "\\in", "}"):
        first = reader.expression()
        if reader.expect_any("<", "<=") == "<":
            first = apply("add", first, ONE)
        index = _index(reader)
        if reader.skip("<"):
            return [index], first, minus(reader.expression(), ONE)
        reader.expect("<=")
        return [index], first, reader.expression()
    indices = [_index(reader)]
    while reader.skip(","):
        indices.append(_index(reader))
    if reader.skip("\\in") and reader.skip_word("setZ"):
        return indices, apply("neg", INFINITY), INFINITY
    if reader.skip(">"):
        return indices, apply("add", reader.expression(), ONE), INFINITY
    if reader.skip(">="):
        return indices, reader.expression(), INFINITY
    reader.expect("=", "the index and its first value, as in k=1,")
    return indices, reader.inside(), None


def _restriction(reader: Grammar, index: str, first: Node) -> Node | None:
    """k != m, k odd, or the 3, 5, ... after k = 1."""
    is_listed = reader.kinds(2) == [",", "number"] and first.head == "number"
    if is_listed and (found := reader.listed_values(name(index), first.value, TRUE)) != TRUE:
        return found
    if not reader.skip(",", "\\newline", "\\atop") and reader.peek().text not in ("even", "odd"):
        return None
    if reader.peek().text in ("even", "odd"):
        reader.tokens.insert(reader.place, Token("word", index))
    return reader.condition()


def _integral(reader: Grammar, command: str) -> Node:
    limits = {}
    while reader.peek().kind in ("_", "^") and reader.peek().kind not in limits:
        kind = reader.take().kind
        ending = [t.kind for t in reader.tokens[: past_script(reader.tokens, reader.place)][-3:-1]]
        if ending in (["+", ")"], ["-", ")"]):
            raise reader.refusal("has an integral round a loop", _INTEGRAL)
        limits[kind] = reader.script()
    body, index = _integrand(reader)
    if index == "Omega" and "^" not in limits and _is_whole_sphere(command, limits.get("_")):
        reader.notes["dOmega is sin(theta) dtheta dphi, over the whole sphere."] = None
        body = apply("mul", body, apply("sin", name("theta")))
        ring = Node("integral", (body, ZERO, apply("mul", TWO, PI)), "phi")
        return Node("integral", (ring, ZERO, PI), "theta")
    if command != "\\int" or len(limits) == 1:
        raise reader.refusal("has an integral over a region or a contour", _INTEGRAL)
    if limits and (centre := _vertical_line(limits["_"], limits["^"])):
        if centre == apply("add", ZERO):
            reader.notes[STRAIGHT_PATH] = None
        along = Node("at", (body, apply("add", centre, apply("mul", IMAGINARY, name("t'")))), index)
        return apply(
            "mul", IMAGINARY, Node("integral", (along, apply("neg", INFINITY), INFINITY), "t'")
        )
    if limits:
        return Node("integral", (body, limits["_"], limits["^"]), index)
    if not reader.dialect.statements:
        raise reader.refusal("has an integral without limits", _INTEGRAL)
    return Node("antiderivative", (body, name(index)), index)


def _vertical_line(low: Node, high: Node) -> Node | None:
    """The c of the limits c - i inf and c + i inf."""
    *centre, up = high.args if high.head == "add" else (high,)
    labels = sorted(part.label for part in up.args)
    is_up = up.head == "mul" and labels in (["i", "inf"], ["inf", "j"])
    falling = [apply("neg", up), up._replace(args=(apply("neg", *up.args[:1]), *up.args[1:]))]
    is_line = is_up and any(low == apply("add", *centre, down) for down in falling)
    return apply("add", *centre or [ZERO]) if is_line else None


def _is_whole_sphere(command: str, region: Node | None) -> bool:
    if region is None:
        return command == "\\oint"
    return [part.label for part in region.args] == ["4", "pi"] and region.head == "mul"


def _integrand(reader: Grammar) -> tuple[Node, str]:
    place, in_fraction = _differential(reader)
    start, reader.place = reader.place, place + 1
    index = _index(reader)
    stop, reader.place = reader.place, start
    if in_fraction:
        alone = reader.tokens[place - 1].kind == "{"
        reader.tokens[place:stop] = [Token("number", "1")] if alone else []
        return reader.term(), index
    reader.tokens[place:stop] = [Token("differential", "d" + index)]
    body = ONE if place == start else reader.inside()
    reader.expect("differential", f"d{index}")
    if reader.starts_value() and (place == start or index not in reader.variables.values()):
        body = _with_later_factors(reader, body, index)
    return body, index


def _with_later_factors(reader: Grammar, body: Node, index: str) -> Node:
    """Physicists put the dx before what it integrates."""
    before = reader.place, list(reader.tokens)
    later = reader.term()

    def joined(inner: Node) -> Node:
        if inner.head == "integral" and inner.label in free_names(later):
            return inner._replace(args=(joined(inner.args[0]), *inner.args[1:]))
        return later if inner is ONE else apply("mul", inner, later)

    if {index, body.label if body.head == "integral" else ""} & {*free_names(later)}:
        return joined(body)
    reader.place, reader.tokens = before
    return body


def _differential(reader: Grammar) -> tuple[int, bool]:
    """Where this integral's dx is, and whether it ends the top of a fraction."""
    tokens, depth, inner = reader.tokens, 0, 0
    numerator = is_derivative = False
    for place in range(reader.place, len(tokens) - 2):
        token, following, after = tokens[place : place + 3]
        if depth == 0:
            numerator = tokens[place - 1].kind == "\\frac"
            is_derivative = numerator and _is_derivative(reader, place - 1)
            inner += token.kind == "\\int"
        depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
        if depth < 0 or (depth == 0 and token.kind == "="):
            break
        if not _is_d(token) or following.kind != "word" or _is_d(following) or is_derivative:
            continue
        # With a spacing d, the first d u of `cos k d u du` is a product.
        goes_on = after.kind == "word" and (not _is_d(after) or not inner)
        is_leading = place == reader.place and following.text not in reader.variables
        if "d" in reader.variables and goes_on and not (token.font or is_leading):
            continue
        if depth == 0 or (depth == 1 and numerator and after.kind == "}"):
            if not inner:
                return place, depth == 1
            inner -= 1
    raise reader.refusal("has an integral without its dx", _INTEGRAL)


def _is_d(token: Token) -> bool:
    return token[:2] == ("word", "d")


def _is_derivative(reader: Grammar, place: int | None = None) -> bool:
    """A fraction with d on top and dx below. With a spacing d, it is upright or alone."""
    tokens, place = reader.tokens, reader.place if place is None else place
    opening = tokens[place : place + 3]
    if [token.kind for token in opening] != ["\\frac", "{", "word"] or not _is_d(opening[2]):
        return False
    middle = past_script(tokens, place + 1)
    below = tokens[middle + 1 : past_script(tokens, middle) - 1]
    at = 0
    while at + 1 < len(below) and _is_d(below[at]) and below[at + 1].kind == "word":
        at = past_marks(below, at + 2)
    is_alone = past_marks(tokens, place + 3) == middle - 1
    is_sure = "d" not in reader.variables or is_alone or bool(tokens[place + 2].font)
    return is_sure and 0 < at == len(below)


def _fraction_derivative(reader: Grammar) -> Node:
    body, orders = _derivative_parts(reader)
    body = body or _differentiated(reader)
    for index, order in reversed(orders):
        body = Node("diff", (body, order, name(index)), index)
    return body


def _differentiated(reader: Grammar) -> Node:
    """What follows d/dx."""
    before = reader.place, list(reader.tokens)
    if reader.peek().kind in BRACKETS:
        bracket = reader.factor()
        goes_on = reader.starts_value() or reader.peek().kind in ("*", "/")
        if not goes_on or reader.otherwise("narrow_derivatives"):
            return bracket
        reader.place, reader.tokens = before
    return reader.term()


def _derivative_parts(reader: Grammar) -> tuple[Node | None, list[tuple[str, Node]]]:
    reader.place += 3
    total = reader.script() if reader.skip("^") else ONE
    body = None if reader.peek().kind == "}" else reader.inside()
    reader.expect("}")
    reader.expect("{")
    orders = []
    while reader.skip_word("d"):
        index = _index(reader)
        orders.append((index, reader.script() if reader.skip("^") else ONE))
    reader.expect("}")
    if all(order.head == "number" for _, order in orders):
        matches = total.head == "number" and total.value == sum(order.value for _, order in orders)
    else:
        matches = len(orders) > 1 or total == orders[0][1]
    if not matches:
        raise reader.refusal("has a derivative whose orders differ", r"\frac{d^2 f}{dx^2}")
    return body, orders


def _repeated_derivative(reader: Grammar) -> Node | None:
    """(d/dx)^n f, and (c d/dx)^n f for c = 1/x or x, as one derivative along the flow of c."""
    if reader.peek().kind != "(":
        return None
    stop = past_script(reader.tokens, reader.place)
    start = next((k for k in range(reader.place + 1, stop) if _is_derivative(reader, k)), None)
    if start is None:
        return None
    middle = past_script(reader.tokens, start + 1)
    is_last = past_script(reader.tokens, middle) == stop - 1
    if not is_last or past_marks(reader.tokens, start + 3) != middle - 1:
        return None
    before = "".join(t.text for t in reader.tokens[reader.place + 1 : start] if t.kind not in "{}")
    reader.place = start
    _, ((index, order), *others) = _derivative_parts(reader)
    reader.expect(")")
    count = reader.script() if reader.skip("^") else ONE
    x, s = name(index), name("s'")
    spread = apply("add", ONE, ratio(apply("mul", TWO, s), apply("pow", x, TWO)))
    flows = {
        "": apply("add", x, s),
        index: apply("mul", x, apply("exp", s)),
        f"\\frac1{index}": apply("mul", x, apply("sqrt", spread)),
    }
    if others or order != ONE or before.lstrip("-") not in flows:
        raise reader.refusal("has a differential operator", "(d/dx)^n, with x or 1/x before the d")
    moved = Node("at", (reader.term(), flows[before.lstrip("-")]), index)
    value = Node("diff", (moved, count, ZERO), s.label)
    return apply("mul", apply("pow", apply("neg", ONE), count), value) if "-" in before else value


def wronskian(reader: Grammar) -> Node:
    reader.expect("(")
    pair = reader.items()
    reader.expect(")")
    names = [label for label in free_names(pair[0]) if label not in CONSTANTS]
    if len(pair) != 2 or not names:
        raise reader.refusal("has a Wronskian that is not of two functions", "W{f(z), g(z)}")
    index = next((label for label in "zxt" if label in names), names[-1])
    first, second = (Node("diff", (part, ONE, name(index)), index) for part in pair)
    return minus(apply("mul", pair[0], second), apply("mul", first, pair[1]))


def evaluated(reader: Grammar, body: Node) -> Node:
    """f|_{x=a}, and [f]_a^b in the one name that has no range."""
    places: dict[str, Node] = {}
    known = {*reader.variables.values(), *CONSTANTS}
    indices = [label for label in free_names(body) if label not in known]
    while reader.peek().kind in ("_", "^") and reader.peek().kind not in places:
        kind = reader.take().kind
        if reader.kinds(3) == ["{", "word", "="]:
            indices = [reader.variable(reader.peek(1).text).label]
            del reader.tokens[reader.place + 1 : reader.place + 3]
        places[kind] = reader.script()
    if len(indices) != 1 or "_" not in places:
        raise reader.refusal(
            "does not say which variable is set at a bar", "f|_{x=a} or [f]_{x=a}^b"
        )
    low, high = (Node("at", (body, places.get(kind, ZERO)), indices[0]) for kind in "_^")
    return minus(high, low) if "^" in places else low


def approach(reader: Grammar) -> Approach:
    """x -> 0+, x -> 0^-, or SymPy's x, 0, '+'."""
    reader.require_statement("a limit")
    index = _index(reader)
    side = _ARROWS.get(reader.peek().kind, 0)
    if not reader.skip(*_ARROWS, ",", "="):
        raise reader.unexpected("an arrow")
    stop = reader.place
    while reader.tokens[stop].kind not in ("end", *BRACKETS.values()):
        is_opening = reader.tokens[stop].kind in BRACKETS
        stop = past_script(reader.tokens, stop) if is_opening else stop + 1
    ending = [token.kind for token in reader.tokens[reader.place : stop]]
    for sign, way in (("+", 1), ("-", -1)):
        forms = [["^", "{", sign, "}"], ["^", sign], [",", sign], [sign]]
        for form in ([",", "'", sign, "'"], [",", '"', sign, '"'], *forms):
            if len(ending) > len(form) and ending[-len(form) :] == form:
                del reader.tokens[stop - len(form) : stop]
                side, ending = way, []
    point = reader.inside()
    far = point.args[0] if point.head in ("neg", "pm", "mp") else point
    is_far = far.head == "name" and bool(infinite_sign(CONSTANTS.get(far.label, far)))
    is_whole = index in reader.dialect.integers or (
        index in COUNTERS and index not in reader.variables.values()
    )
    if is_far and is_whole:
        reader.notes[f"{index} runs through the whole numbers."] = None
    return Approach(index, point, 0 if is_far else side, is_far and is_whole)


def _written_limit(reader: Grammar) -> Node:
    reader.expect("_", r"_{x \to a}")
    closing = BRACKETS[reader.expect_any("(", "{", wanted=r"{x \to a}")]
    towards = approach(reader)
    reader.expect(closing)
    return towards.limit(_with_later_terms(reader, reader.term(), towards.label))


def _listed_cases(reader: Grammar) -> Node:
    """cases((a, x < 0), (b, otherwise)) or cases(a if x < 0, b otherwise)."""
    parts: list[Node] = []
    while not parts or reader.skip(",", ";"):
        after = reader.peek(past_script(reader.tokens, reader.place) - reader.place)
        is_pair = after.kind in (",", ";", ")") and reader.skip("(")
        parts.append(reader.inside() if is_pair else reader.expression())
        if is_pair:
            reader.expect(",")
        reader.skip_word("if", "for")
        parts.append(reader.condition())
        if is_pair:
            reader.expect(")")
    reader.expect(")")
    return Node("cases", tuple(parts))


def _written_cases(reader: Grammar) -> Node:
    _environment(reader)
    parts: list[Node] = []
    while not reader.skip("\\end"):
        parts.append(reader.expression())
        reader.skip(",", ";")
        reader.expect("&")
        reader.skip(",")
        reader.skip_word("if", "for", "when")
        conditions = [reader.condition()]
        while reader.skip(",") and reader.peek().kind not in ("\\newline", "\\end"):
            conditions.append(reader.condition())
        parts.append(apply("and", *conditions))
        reader.skip(".", ";")
        reader.skip("\\newline")
    _environment(reader)
    return Node("cases", tuple(parts))


def _environment(reader: Grammar) -> None:
    reader.expect("{")
    if not reader.skip_word("cases"):
        inner = reader.tokens[reader.place : past_script(reader.tokens, reader.place - 1) - 1]
        raise reader.refusal(f"has the environment {''.join(t.text for t in inner)[:30]}", "cases")
    reader.expect("}")

"""What the form of a tree shows, with every variable real. False means only that it does not."""

from ...inputs.expressions.tree import IMAGINARY, PI, Node
from ...inputs.expressions.vocabulary import CIRCULAR, HYPERBOLIC, POLYNOMIALS


def is_nonnegative(node: Node) -> bool:
    if node.head == "pow" and is_whole_number(node.args[1]):
        return is_nonnegative(node.args[0]) or (
            node.args[1].value % 2 == 0 and _is_real(node.args[0])
        )
    if node.head in ("add", "mul", "over", "sqrt"):
        return all(map(is_nonnegative, node.args))
    if node.head == "exp":
        return _is_real(*node.args)
    return node.head == "abs" or node == PI or (node.head == "number" and node.value >= 0)


def _is_real(node: Node) -> bool:
    if node.head in ("re", "im", "name", "number") or is_nonnegative(node):
        return True
    is_closed = node.head in ("add", "mul", "over", "neg", "sinc", *CIRCULAR, *HYPERBOLIC)
    if node.head in ("pow", "besselj", *POLYNOMIALS):
        is_closed = is_whole_number(node.args[1 if node.head == "pow" else 0])
    return is_closed and all(map(_is_real, node.args))


def is_phasor(node: Node) -> bool:
    """The exponential of an imaginary number, whose size has no peak."""
    return node.head == "exp" and _is_imaginary(*node.args)


def _is_imaginary(node: Node) -> bool:
    if node.head in ("add", "neg"):
        return all(map(_is_imaginary, node.args))
    if node.head == "mul":
        unreal = [factor for factor in node.args if not _is_real(factor)]
        return len(unreal) == 1 and _is_imaginary(*unreal)
    return node == IMAGINARY


def is_whole_number(node: Node) -> bool:
    return node.head == "number" and node.value.denominator == 1


def is_even_number(node: Node) -> bool:
    return node.head == "number" and node.value % 2 == 0

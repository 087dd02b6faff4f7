"""From an estimator's equation, as mtool prints it, to LaTeX for the manual."""

import ast

SYMBOLS = {
    "tmax": r"t_\text{max}",
    "k": "k",
    "linf": r"L_\infty",
    "t0": "t_0",
    "tm": "t_m",
    "lm": "L_m",
    "gsi": r"\text{GSI}",
    "lw_b": r"\beta",
    "winf": r"W_\infty",
    "kw": "k_w",
    "age": "a",
    "length": "L",
    "wet_weight": r"W_\text{wet}",
    "dry_weight": r"W_\text{dry}",
    "temperature": "T",
    "survival": "P",
    "body_energy": "E",
}
_FUNCTIONS = {"exp": r"\exp", "ln": r"\ln", "log10": r"\log_{10}"}


def latex(equation: str) -> str:
    """Return an equation such as `4.899·tmax^-0.916` as LaTeX. Its numbers keep their digits as they are written."""
    source = equation.replace("·", "*").replace("^", "**")
    return _Writer(source).write(ast.parse(source, mode="eval").body)


class _Writer:
    def __init__(self, source: str) -> None:
        self.source = source

    def write(self, node: ast.expr) -> str:
        match node:
            case ast.Constant():
                return str(ast.get_source_segment(self.source, node))
            case ast.Name(id=name):
                return SYMBOLS[name]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return f"-{self._factor(operand)}"
            case ast.Call(func=ast.Name(id=name), args=[argument]):
                return _FUNCTIONS[name] + _bracketed(self.write(argument))
            case ast.BinOp():
                return self._operation(node)
        raise ValueError(f"{ast.unparse(node)} cannot be typeset.")

    def _operation(self, node: ast.BinOp) -> str:
        left, right = node.left, node.right
        match node.op:
            case ast.Add():
                return f"{self.write(left)} + {self.write(right)}"
            case ast.Sub():
                return f"{self.write(left)} - {self._factor(right)}"
            case ast.Mult():
                return f"{self._factor(left)} {self._factor(right)}"
            case ast.Div():
                return rf"\dfrac{{{self.write(left)}}}{{{self.write(right)}}}"
            case ast.Pow():
                base = self.write(left)
                if not isinstance(left, ast.Name | ast.Constant):
                    base = _bracketed(base)
                return f"{base}^{{{self.write(right)}}}"
        raise ValueError(f"{ast.unparse(node)} cannot be typeset.")

    def _factor(self, node: ast.expr) -> str:
        """A sum needs brackets when it is multiplied or subtracted."""
        is_sum = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)
        return _bracketed(self.write(node)) if is_sum else self.write(node)


def _bracketed(text: str) -> str:
    return rf"\left({text}\right)"

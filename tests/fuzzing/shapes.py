"""Texts to type: random formulas from the grammar, and the shapes that a student would try in order to stop a server.

In the patterns, v stands for the variable of the answer, and # for a number that counts up.
"""

import re

from tutor.notation import limits

LONGEST = limits.USUAL_CHARACTERS - 100
"""It leaves room for what is written around a shape."""
CHAINS = [
    *("v+", "v*", "v/", "v^", "v^-", "2^", "9^", "-", "√", "v ", "v,", "v=", "v<", "#+", "#*", "1/#+", "#, ", "#; "),
    *("(v-#)", "(v+a+#)*", "1/(v-#)+", "v/(v-0.#)+", "v/(v^2+v/#+0.5)+", "#^v+", "0.#^v+", "v^#+", "v^-#+", "a^#*v+"),
    *("sqrt(#)+", "sqrt(#)*", "(1+sqrt(#))*", "1/(1+sqrt(#))+", "exp(#)+", "exp(-#*a)+", "log(#)+", "cos(pi/#)+"),
    *("cos(#*v)+", "cos(#*v)*", "(1+#^v)*", "sin(v+#)*", "u(v-#)+", "delta(v-#)+", "u(v-#)*", "#!+", "binomial(v,#)+"),
    *("#±#j, ", "±", "0.#+0.#j, ", "# (x99), ", "y(k-#)+", "0.#*x(k-#)+", "#<K<# or ", "|z|>#, ", "# for k=#, "),
    *("0.123456789012345678901234567890#*v^#+", "1e-199*", "1e199*", "1/2v+", "-0.5^v+", "e^-#v+", "stable ", "not "),
]
"""Each is repeated, and then ended with v."""
NESTS = [
    *("(@)", "1/(1+@)", "v/(v-@)", "(@+1)^2", "(@)^9", "(v+@)*v", "sqrt(1+@)", "sqrt(v+@)", "exp(@)", "exp(-@)", "@!"),
    *("@°", "sin(@)", "cos(@)^2", "log(2+@)", "atan(@)", "|@|", "|1-@|", "2^(@)", "v^(1/@)", "u(@)", "delta(@)"),
    *("binomial(@,2)", "\\frac{1}{@}", "Z{@}", "y(@)", "[@]", "{@}", "-(@)", "(@)/(1+a)"),
]
"""Each is put into itself at the @."""
FILLERS = [
    *(" ", "\t", "\n", "\u00a0", "\\,", "0", "9", "1.", "1,", ", ", ";", ".", "...", "x=", "x(0)=", "p1,", "p1=", "="),
    *("a", "for ", ", for all ", " or ", " and ", "ROC ", ",a", "{}", "{", "Z{", "Z{}=", "|", "|z|", "<", "_", "²"),
    *("₁", "½", "→", "mult", "x", "(k", "(kT", "1 ", "1 -", "\\text{", "\\left(", "ﷺ", "\0", "💥", "\u0301", "1/"),
    *("so ", "k="),
]
"""Long runs of these make regular expressions go back and try again."""
FRAMES = [
    *("@", "1@1", "1@?", "v,@?", "x@?", "x(@?", "{@?", "[1,@?]", "1 for k=1@?", "1 for@k", "1, |z|@?", "1 (@?", "@=1"),
    *("Z@?", "y(k)=x(k@?", "0<K@?", "1@rad", "p1@?", "X(z)@?"),
]
BOMBS = [
    *("9^9^9^9", "(a+1)^100000", "99999!", "(v+1)^400", "u(v-99999999)", "1/(v+a)^400", "(v^200)^200", "1e999"),
    *("(v+a+1)^24", "(v+a+pi+e+sqrt(2))^12", "(1+sqrt(2)+sqrt(3)+sqrt(5)+sqrt(7))^400", "2^(2^v)", "v^v^v", "(v!)!"),
    *("(499*v)!", "exp(exp(exp(v)))", "exp(1e199)", "cos(1e199*v)", "cos(pi/499)^400", "cos(v)^400", "1e-199^v"),
    *("binomial(499*v,v)", "binomial(v,499)", "sqrt(10^59+7)", "(10^59+7)^(1/499)", "2^(v/499)", "log(10^59+7)"),
    *("1/(v^24+v+a)", "1/(v^24+pi*v+e)", "v^500+1", "1/(v^499-1)", "v^-200", "u(v-200)*v^12*a^v", "(1+j)^499", "0^0"),
    *("tan(pi/2)", "1/0", "inf-inf", "170!", "(1/3)!", "(-1)^(1/7)", "cos(pi*v/499)", "1.0000000000000000000001^v"),
]
_ATOMS = ["0", "1", "2", "0.5", "-1", "30", "499", "1e-9", "0.6065", "v", "v", "v", "a", "j", "pi", "e", "inf"]
_FUNCTIONS = ["sqrt", "exp", "log", "sin", "cos", "tan", "acos", "atan", "cosh", "abs", "factorial", "u", "delta", "-"]


def formula(rng, depth):
    """A random formula of the grammar."""
    if depth == 0:
        return rng.choice(_ATOMS)
    inner = formula(rng, depth - 1)
    if rng.random() < 0.3:
        return f"{rng.choice(_FUNCTIONS)}({inner})"
    return f"({inner}){rng.choice('++--**//^')}({formula(rng, rng.randrange(depth))})"


def chain(pattern, count):
    """As many links as asked for, or as fit within the limit of length."""
    text = ""
    for number in range(2, count + 2):
        link = pattern.replace("#", str(number))
        if len(text) + len(link) > LONGEST:
            break
        text += link
    return text + "v"


def nest(pattern, depth, core):
    for _ in range(depth):
        core = pattern.replace("@", core)
    return core


def _chain(rng):
    return chain(rng.choice(CHAINS), rng.choice([5, 12, 24, 40, 88, 200, LONGEST]))


def _nest(rng):
    return nest(rng.choice(NESTS), rng.choice([3, 8, 14, 28, 85, 600]), rng.choice(["v", "2", "0.5", "a"]))


def _run(rng):
    filler = rng.choice(FILLERS)
    return rng.choice(FRAMES).replace("@", filler * (rng.choice([200, LONGEST]) // len(filler)))


def _decimal(rng):
    digits = "".join(rng.choices("0123456789", k=rng.choice([15, limits.MOST_DIGITS - 2, LONGEST])))
    return rng.choice(["0.@", "0.@^v", "v/(v-0.@)", "1@", "sqrt(1@)", "cos(0.@*v)", "1/1@"]).replace("@", digits)


def _mixed(rng):
    return rng.choice(NESTS).replace("@", rng.choice([_chain(rng), rng.choice(BOMBS)]))


SHAPES = {
    "formula": lambda rng: formula(rng, rng.randint(1, 6)),
    "chain": _chain,
    "nest": _nest,
    "run": _run,
    "bomb": lambda rng: rng.choice(BOMBS),
    "decimal": _decimal,
    "mixed": _mixed,
    "overlong": lambda rng: rng.choice(CHAINS + FILLERS).replace("#", "7") * limits.MOST_CHARACTERS + "1",
}


def typed(shape, variable, rng):
    return re.sub(r"(?<![a-z])v(?![a-z])", variable, SHAPES[shape](rng))

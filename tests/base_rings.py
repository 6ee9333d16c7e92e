"""One ring of each kind in the table of ``doc/rings.rst``."""

from sage.all import (
    GF,
    QQ,
    ZZ,
    Frac,
    FunctionField,
    LaurentPolynomialRing,
    NumberField,
    PolynomialRing,
    Zmod,
    next_prime,
    polygen,
)

T = polygen(QQ, "t")
PLANE, INTEGRAL = PolynomialRing(QQ, "a,b"), PolynomialRing(ZZ, "a,b")
A, B = PLANE.gens()
GAUSSIAN = NumberField(T**2 + 1, "i")
RINGS = {
    "QQ": QQ,
    "ZZ": ZZ,
    "GF(2)": GF(2),
    "GF(2^31-1)": GF(2**31 - 1),
    "GF(2^61-1)": GF(2**61 - 1),
    "GF(9)": GF(9, "g"),
    "GF(p^2), p large": GF(next_prime(2**40) ** 2, "g"),
    "number field": GAUSSIAN,
    "relative number field": GAUSSIAN.extension(polygen(GAUSSIAN) ** 2 - 2, "s"),
    "Frac(QQ[t])": Frac(T.parent()),
    "Frac(ZZ[t])": Frac(ZZ["t"]),
    "Frac(GF(5)[t])": Frac(GF(5)["t"]),
    "Frac(QQ(i)[t])": Frac(GAUSSIAN["t"]),
    "Frac(GF(9)[s,t])": Frac(GF(9, "g")["s,t"]),
    "function field": FunctionField(QQ, "t"),
    "Zmod(12)": Zmod(12),
    "Zmod(10^20)": Zmod(10**20),
    "QQ[t]": T.parent(),
    "QQ[a,b]": PLANE,
    "GF(9)[t]": GF(9, "g")["t"],
    "GF(2^61-1)[t]": GF(2**61 - 1)["t"],
    "QQ(i)[t]": GAUSSIAN["t"],
    "ZZ[t]": ZZ["t"],
    "Zmod(4)[t]": Zmod(4)["t"],
    "tower": GF(7)["a"]["b"],
    "dual numbers": T.parent().quotient(T**2, "e"),
    "node": PLANE.quotient([A * B]),
    "fat point": PLANE.quotient([A**2, B**2]),
    "quotient of ZZ[a,b]": INTEGRAL.quotient([INTEGRAL("a*b - 2")]),
    "polynomials over a quotient": T.parent().quotient(T**2, "e")["u"],
    "Laurent": LaurentPolynomialRing(QQ, "t"),
    "Laurent in two variables": LaurentPolynomialRing(GF(7), "a,b"),
    "ZZ[1/6]": ZZ.localization(6),
    "ZZ[t,1/(t+1)]": ZZ["t"].localization(ZZ["t"].gen() + 1),
    "QQ[a,b,1/a]": PLANE.localization(A),
    "local": PolynomialRing(GF(7), "a,b", order="negdegrevlex"),
}

LINE = PolynomialRing(QQ, 1, "t")
LOCAL = PolynomialRing(QQ, "a,b", order="negdegrevlex")
# Variants that take another road through the backends.
MORE_RINGS = {
    "Zmod(7)": Zmod(7),
    "Zmod(7)[t]": Zmod(7)["t"],
    "Zmod(6)[e]/(e^2)": Zmod(6)["e"].quotient(Zmod(6)["e"].gen() ** 2, "e"),
    "Zmod(36)[a,b]": Zmod(36)["a,b"],
    "GF(2^31-1)[u,v]/(uv)": GF(2**31 - 1)["u,v"].quotient("u*v"),
    "Frac(GF(2^31-1)[t])": Frac(GF(2**31 - 1)["t"]),
    "Frac(GF(2^61-1)[t])": Frac(GF(2**61 - 1)["t"]),
    "Frac(GF(2^61-1)[t])[u]": Frac(GF(2**61 - 1)["t"])["u"],
    "Frac(Zmod(7)[t])": Frac(Zmod(7)["t"]),
    "ZZ[i] as a quotient": ZZ["i"].quotient(ZZ["i"].gen() ** 2 + 1, "i"),
    "cusp": PLANE.quotient([A**2 - B**3]),
    "QQ[t,1/(2t+1)]": LINE.localization(2 * LINE.gen() + 1),
    "Laurent over Zmod(4)": LaurentPolynomialRing(Zmod(4), "t"),
    "local over ZZ": PolynomialRing(ZZ, "a,b", order="negdegrevlex"),
    "local cusp": LOCAL.quotient([LOCAL("(1 + a)*(b^2 - a^3)")]),
}

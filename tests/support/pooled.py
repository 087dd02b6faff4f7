"""Cases and helpers for the tests of pooled."""

from hypothesis import strategies as st

TRAITS = {
    "tmax": st.floats(6, 150),
    "k": st.floats(0.03, 1.5),
    "linf": st.floats(40, 200),
    "tm": st.floats(0.5, 6),
    "lm": st.floats(8, 35),
    "gsi": st.floats(0.01, 0.4),
    "user_m": st.floats(0.03, 1.5),
}
SIZES = st.fixed_dictionaries(
    {}, optional=dict.fromkeys(("wet_weight", "dry_weight", "length", "age", "winf"), st.floats(0.1, 50))
)
ANY_STOCK = st.fixed_dictionaries({}, optional=TRAITS)
STOCKS = ANY_STOCK.filter(lambda stock: stock.keys() - {"linf", "lm"})  # some family has a value

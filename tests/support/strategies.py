from hypothesis import strategies as st

# Listed, because building hypothesis's table of all of Unicode takes longer than the domain tests.
texts = st.text("ab01 .,-_:/'\"\\#{}[]&*!%\t\n\0\x7f\x85\xa0\u2028é漢😀", max_size=8)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(texts, inner, max_size=3),
    max_leaves=6,
)

"""Tables of a stock's own data, such as ages, lengths and tag returns, in the shapes that people hold them."""

"""The rules that a `Statement` must meet to be a `Statement`. No solver uses them."""

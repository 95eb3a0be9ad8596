# The problem's own coefficients.
{}

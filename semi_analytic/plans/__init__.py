"""The series for each shape, and the closed forms that speed them up."""

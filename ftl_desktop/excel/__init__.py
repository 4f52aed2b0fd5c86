"""The Excel add-in and the macro template: building them, installing them, and what their buttons do."""

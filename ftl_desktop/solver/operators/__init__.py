"""The paper's removal and insertion operators."""

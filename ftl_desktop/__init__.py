"""Fleet size and cost for full-truck-load tenders."""

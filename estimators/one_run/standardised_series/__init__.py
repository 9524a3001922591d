"""Estimators of σ² from standardised time series."""

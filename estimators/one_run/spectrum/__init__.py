"""Estimators of σ² from the autocovariances or the spectrum."""

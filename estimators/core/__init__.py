"""What every estimator is built from: checked input, the standardised series, the interval."""

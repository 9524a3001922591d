"""The one decision from runs to an answer: warm-up, method, diagnostics and sample size."""

"""From runs to an answer: the warm-up, the method and the doubts. `analyze` only adds words."""

"""What an author may choose about figures. Importing this does not import matplotlib."""

from dataclasses import dataclass

from .._runtime.checks import check_choice

ONE_COLUMN, TWO_COLUMNS = 3.4, 7.0  # inches
_INCHES = {"one-column": ONE_COLUMN, "two-column": TWO_COLUMNS}
WIDTHS = "auto", *_INCHES

Drawing = tuple[str, str, dict[str, bytes]]
"""A figure's label, its caption, and its files by extension."""


@dataclass(frozen=True)
class FigureStyle:
    """The width, typeface and formats of a study's figures. Type is 8 pt at every width.

    Attributes
    ----------
    width : str
        ``"one-column"`` (3.4 in), ``"two-column"`` (7 in), or ``"auto"`` for whichever suits
        each figure.
    serif : bool
        Set the text in a face like Times.
    svg : bool
        Write SVG as well as PDF and PNG.

    Examples
    --------
    >>> from simcover.studies.figures import FigureStyle
    >>> FigureStyle("one-column", serif=True).inches(7.0)
    3.4
    """

    width: str = "auto"
    serif: bool = False
    svg: bool = False

    def __post_init__(self) -> None:
        check_choice("the figures' width", self.width, WIDTHS)

    def inches(self, natural: float) -> float:
        """The width of a figure that ``"auto"`` would make `natural` inches wide.

        Parameters
        ----------
        natural : float
            The width that suits the figure, in inches.

        Returns
        -------
        float
            The width to draw it at, in inches.
        """
        return _INCHES.get(self.width, natural)

    @property
    def narrow(self) -> bool:
        """Whether panels must be stacked to fit one column."""
        return self.width == "one-column"


DEFAULT_STYLE = FigureStyle()

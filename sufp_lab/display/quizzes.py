"""Questions that mark themselves. They are plain HTML, so they work unrun and in the book."""

from html import escape

from IPython.display import display

from ..model.arguments import keyed
from ..model.errors import InputError
from ..model.table import as_html
from . import colours

# A code host unfolds every <details>, and drops every <style>. So a verdict waits in an attribute,
# which only this style makes into text.
REVEAL = (
    "<style>.sufp-verdict[title]::before { content: attr(title) } "
    ".sufp-verdict[title] > i { display: none }</style>"
)


def quiz(question: str, options: dict[str, str], answer: str, heading: str = "Predict") -> None:
    """Display a question that marks itself.

    Args:
        options: Maps each choice to the explanation that a click on it reveals.
        answer: The right choice.
        heading: The word in bold before the question.

    Raises:
        InputError: The answer is not one of the options.

    Example:
        >>> options = {"Yes": "An order is a policy too.", "No": "A policy may follow an order."}
        >>> quiz("Is OPT ≥ OPT_N?", options, answer="Yes")  # doctest: +SKIP
    """
    options = keyed(options, "options")
    if answer not in options:
        raise InputError(f"The answer {answer!r} is not one of the options.")
    html = f"<p><b>{as_html(heading)}.</b> {as_html(question)} <i>Choose your answer.</i></p>"
    for option, why in options.items():
        right = option == answer
        verdict = "✓ Correct." if right else "✗ Not correct."
        colour = colours.OPTIMUM if right else colours.FAILED
        style = f"margin:4px 16px;padding-left:8px;border-left:4px solid {colour}"
        html += (
            f'\n<details style="margin:4px 0"><summary style="cursor:pointer">{as_html(option)}'
            f'</summary><p class="sufp-verdict" title="{escape(f"{verdict} {why}")}" '
            f'style="{style}"><i>(Point here for the verdict.)</i></p></details>'
        )
    style = f"border:1px solid {colours.MUTED};padding:8px 12px;max-width:46em"
    box = f'<div class="sufp-quiz" style="{style}">{html}</div>\n{REVEAL}'
    display({"text/html": box, "text/plain": question}, raw=True)

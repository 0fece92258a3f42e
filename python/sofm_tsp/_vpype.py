"""vpype's command `tspsort`. Only vpype imports this."""

import click
import vpype
import vpype_cli

from ._strokes import order_strokes


@click.command()
@click.option("-nf", "--no-flip", is_flag=True, help="Keep the direction of every line.")
@click.option("-t", "--time", type=click.FloatRange(min=0), help="Seconds for each layer.")
@vpype_cli.layer_processor
def tspsort(lines: vpype.LineCollection, no_flip: bool, time: float | None) -> vpype.LineCollection:
    """Sort each layer's lines for the least travel with the pen up.

    This does the job of `linesort` with a solver for the travelling salesman problem.
    """
    starts = [(line[0].real, line[0].imag) for line in lines]
    ends = [(line[-1].real, line[-1].imag) for line in lines]
    plan = order_strokes(starts, ends, flip=not no_flip, time_limit=time)
    ordered = lines.clone()
    for index, is_flipped in zip(plan.order, plan.flipped, strict=True):
        ordered.append(lines[index][::-1] if is_flipped else lines[index])
    return ordered


tspsort.help_group = "Operations"  # type: ignore[attr-defined]

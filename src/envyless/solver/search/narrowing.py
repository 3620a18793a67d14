"""Narrowing a hard problem to what the flow allows at the efficiency that is asked for."""

import numpy as np

from envyless.solver.core.presolve import Presolved
from envyless.solver.faces.flows import FlowFace, all_flows
from envyless.solver.faces.network import Network


def flows_meeting(presolved: Presolved) -> FlowFace:
    """Limits on the arcs that every allocation which meets the target keeps."""
    network = Network(presolved.problem, presolved.rows, presolved.target)
    face = all_flows(network, presolved.most)
    for weights, floor in presolved.target.stages:
        face = face.best_for(weights, floor)
    return face


def narrowed(presolved: Presolved, face: FlowFace) -> Presolved:
    """The problem within the limits of `flows_meeting`."""
    problem, network = presolved.problem, face.network
    least, most = (limit[network.seats] + problem.required for limit in (face.least, face.most))
    most = np.where(most < problem.minimum, 0, most)
    least = np.where(least > 0, np.maximum(least, problem.minimum), 0)
    usable = presolved.usable & (face.most[network.entries] > 0)
    taken = face.least[network.entries] > 0
    settled = presolved.rows.reduce(np.add, taken) > 0
    may_fill = np.bincount(network.hubs.agent, face.most[network.doors], problem.agents) > 0
    return presolved._replace(
        usable=usable & (taken | ~settled.repeat(presolved.rows.lengths)),
        must_place=settled | (face.most[network.outside] == 0),
        may_fill=may_fill & ~settled,
        least=np.minimum(least, most),
        most=most,
    )

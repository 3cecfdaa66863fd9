"""A whole stage, from the request to the answer."""

import re
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from pxr import Gf, Sdf, Tf, Usd, UsdGeom, UsdUtils

from .cameras import read_camera, shutter_of
from .composition import layer_files, list_variants, open_stage
from .context import Request, Scope, Site
from .files import Files
from .materials import Materials
from .messages import Messages, PrimError, StageError, text_of, tidied
from .outline import outline_of
from .output import Node, Tagged, floats, matrix, write
from .prims import Walk
from .settings import Settings
from .survey import Survey
from .timing import Timing

PURPOSES = ("default", "render", "proxy", "guide")

# The importer reports the first better itself, and the second changes nothing.
UNHEARD = ("_ReportErrors", "MaterialBindingAPI is not applied")


def import_stage(request: Request, stream: BinaryIO) -> None:
    messages, files = Messages(), Files(request.path, request.scratch)
    listener = UsdUtils.CoalescingDiagnosticDelegate()
    top, layers = Node("shape", "group", ""), []
    facts: Tagged = {}
    try:
        stage = open_stage(request.variant, files, messages)
        top, facts = read_stage(stage, request, files, messages)
        # Only now are its value clips open.
        layers = [files.name_of(layer) for layer in layer_files(stage) if layer != files.stage]
    except (StageError, PrimError, Tf.ErrorException) as error:
        messages.add("error", "", text_of(error))
    except RecursionError:
        messages.add("error", "", "its prims or shaders are nested too deep")
    for said in listener.TakeUncoalescedDiagnostics():
        text = tidied(said.commentary)
        is_unheard = any(words in said.sourceFunction + text for words in UNHEARD)
        if said.diagnosticCode != Tf.TF_DIAGNOSTIC_STATUS_TYPE and not is_unheard:
            prim = re.search(r"<(/[^>.]*)", text)
            messages.warn(prim[1] if prim else "", f"USD says: {text}")
    write(stream, top, facts, {"layers": layers, "messages": messages.records()})


def read_stage(
    stage: Usd.Stage, request: Request, files: Files, messages: Messages
) -> tuple[Node, Tagged]:
    is_path = Sdf.Path.IsValidPathString(request.prim) and request.prim.startswith("/")
    if request.prim and not (is_path and stage.GetPrimAtPath(request.prim)):
        raise StageError(f'it has no prim "{request.prim}"')
    survey = Survey(stage)
    settings = Settings(survey.settings if request.has_cameras else None, messages)
    purposes = request.purposes.replace(",", " ").split() or list(
        settings.get("includedPurposes", PURPOSES[:2])
    )
    if request.purposes and not set(purposes) <= set(PURPOSES):
        raise StageError(
            f'"purposes" cannot be "{request.purposes}"; choose from {", ".join(PURPOSES)}'
        )
    cameras = ordered_cameras(survey, settings) if request.has_cameras else []
    note_choices(stage, request, messages)

    now = stage.GetStartTimeCode() if request.frame is None else request.frame
    ends = [min(abs(end), 100) for camera in cameras for end in shutter_of(camera, now)]
    timing = Timing(now, request.frame or 0, max([request.motion_range, *ends]))
    materials = Materials(settings.binding_purposes(), files, messages, now)
    site = Site(stage.GetPseudoRoot(), Scope(), timing, files, messages, materials)
    walk = Walk(site, request, survey, set(purposes))
    top = walk.run()

    # A camera that Scrim makes up must not follow the animation from frame to frame.
    is_swept = (
        request.has_cameras
        and not cameras
        and timing.has_motion
        and stage.HasAuthoredTimeCodeRange()
    )
    times = (
        np.linspace(stage.GetStartTimeCode(), stage.GetEndTimeCode(), 12).tolist()
        if is_swept
        else [now]
    )
    outline = outline_of(walk.drawn, purposes, times)
    for camera in cameras:
        with messages.guarding(camera):
            top.hold(read_camera(replace(site, prim=camera), settings))

    own_axis = UsdGeom.GetStageUpAxis(stage).lower()
    up_axis = own_axis if request.up_axis == "stage" else request.up_axis
    if up_axis != own_axis:
        turn = Gf.Matrix4d().SetRotate(Gf.Rotation((1, 0, 0), 90 if up_axis == "z" else -90))
        quarter_turn = np.round(turn)
        top.set(to_world=matrix(quarter_turn))
        outline = outline @ quarter_turn[:3, :3]
    return top, {
        "outline": floats(outline),
        "is_z_up": up_axis == "z",
        "max_depth": settings.max_depth(),
        "has_light": walk.has_light,
        "motion_range": timing.reach if timing.has_motion else None,
    }


def ordered_cameras(survey: Survey, settings: Settings) -> list[Usd.Prim]:
    """That of the settings comes first."""
    chosen = settings.camera()
    if chosen and chosen not in [camera.GetPath() for camera in survey.cameras]:
        settings.warn(f"its camera {chosen} is missing")
    elif settings.prim and not survey.cameras:
        settings.warn("its resolution is left out, since the stage has no camera")
    return sorted(survey.cameras, key=lambda camera: camera.GetPath() != chosen)


def note_choices(stage: Usd.Stage, request: Request, messages: Messages) -> None:
    if variants := list_variants(stage):
        messages.add("note", "", f'it has the variants {variants}; "variant" selects them')
    start, end = stage.GetStartTimeCode(), stage.GetEndTimeCode()
    if request.frame is None and end > start:
        text = f"it runs from frame {start:g} to {end:g}, and shows the first; see --frames"
        messages.add("assumed", "", text)

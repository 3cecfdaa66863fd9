#!/usr/bin/env python3
"""Write every mesh, grid, panorama and texture in `assets/`.

Needs the packages in `tests/bench/requirements.txt`.
"""

from pathlib import Path

from generator import ball, bottle, drink, fire, forest, hair, panoramas, props, textures
from generator.files import write_exr, write_hair, write_ply, write_png, write_points
from generator.gltf import write_spinning_top
from generator.vdb import write_vdb

ASSETS = Path(__file__).resolve().parent


def write_forest(folder: Path) -> None:
    needles = dict(zip("xyz", forest.spray().reshape(-1, 3).T, strict=True))
    write_points(folder / "spray.ply", needles, triangles=True)
    write_points(folder / "branches.ply", forest.branches())
    write_points(folder / "trees.ply", forest.trees())
    write_ply(folder / "hills.ply", forest.hills(), wrap=(False, False))


def write_fire(folder: Path) -> None:
    grids = {name: {fire.CORNER: values} for name, values in fire.flames().items()}
    write_vdb(folder / "flames.vdb", grids, fire.VOXEL_SIZE)
    write_points(folder / "stones.ply", fire.stones())


def main() -> None:
    write_ply(ASSETS / "scenes/demo/backdrop.ply", props.backdrop(), wrap=(False, False))
    write_ply(ASSETS / "scenes/demo/bowl.ply", props.bowl())
    write_ply(ASSETS / "scenes/demo/plinth.ply", props.plinth())
    write_ply(ASSETS / "scenes/demo/trefoil.ply", props.trefoil(), wrap=(True, True))
    write_ply(ASSETS / "scenes/demo/vase.ply", props.vase())
    write_ply(ASSETS / "scenes/outdoors/fir.ply", props.fir())
    write_exr(ASSETS / "scenes/outdoors/sky.exr", panoramas.sky())

    write_ply(ASSETS / "ball/ball.ply", ball.ball(), charts=ball.ball_charts())
    write_ply(ASSETS / "ball/stand.ply", ball.stand())
    write_exr(ASSETS / "ball/studio.exr", panoramas.studio())
    write_exr(ASSETS / "ball/floor_light.exr", 0.66 * textures.pool_of_light())
    write_exr(ASSETS / "ball/floor_dark.exr", 0.5 * textures.pool_of_light())

    write_exr(ASSETS / "lookdev/overcast.exr", panoramas.overcast())
    write_exr(ASSETS / "lookdev/chart.exr", textures.color_chart())

    write_hair(ASSETS / "examples/lock.hair", hair.lock(), thickness=0.0036)

    write_forest(ASSETS / "examples/forest")
    write_fire(ASSETS / "examples/fire")
    write_spinning_top(ASSETS / "examples/top.glb")

    for mesh in (drink.ice_cube, drink.liquid, drink.tumbler):
        write_ply(ASSETS / f"examples/drink/{mesh.__name__}.ply", mesh())

    for mesh in (bottle.glass, bottle.stopper, bottle.whisky):
        write_ply(ASSETS / f"examples/bottle/{mesh.__name__}.ply", mesh())
    write_ply(
        ASSETS / "examples/bottle/label.ply", bottle.label(), (False, False), [bottle.label_chart()]
    )
    write_png(ASSETS / "examples/bottle/foil.png", bottle.foil())
    (ASSETS / "examples/bottle/spot.ies").write_text(bottle.spot_profile())

    for texture in (
        textures.brush_marks,
        textures.chips,
        textures.complexion,
        textures.flake_normals,
        textures.frost,
        textures.melt,
        textures.pores,
        textures.twill_normals,
        textures.twill_rotation,
        textures.twill_sheen,
    ):
        write_png(ASSETS / f"materials/textures/{texture.__name__}.png", texture())
    for texture in (textures.leaf_outline, textures.leaf_thinness, textures.leaf_veins):
        write_png(ASSETS / f"examples/three_lobe/{texture.__name__}.png", texture())

    write_exr(ASSETS / "examples/prelit/probe.exr", panoramas.yard())
    for texture in (textures.bricks, textures.paving):
        write_png(ASSETS / f"examples/prelit/{texture.__name__}.png", texture())


if __name__ == "__main__":
    main()

<!-- A colourless studio for a subject about two units tall at the origin, seen from +z. -->
<scene version="3.0.0">
    <emitter type="envmap" id="studio_soft_boxes">
        <string name="filename" value="studio.exr"/>
    </emitter>

    <!-- It shines through thin parts. It is broad, so that its caustics clear quickly. -->
    <shape type="rectangle" id="studio_back_light">
        <transform name="to_world">
            <scale value="1.9, 1.2, 1"/>
            <lookat origin="-2.6, 3.6, -3.6" target="0, 1.8, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="7"/>
        </emitter>
    </shape>

    <shape type="rectangle" id="studio_floor">
        <transform name="to_world">
            <scale value="32"/>
            <rotate x="1" angle="-90"/>
            <rotate y="1" angle="38"/>
        </transform>
        <bsdf type="diffuse">
            <texture type="checkerboard" name="reflectance">
                <texture type="bitmap" name="color0">
                    <string name="filename" value="floor_light.exr"/>
                </texture>
                <texture type="bitmap" name="color1">
                    <string name="filename" value="floor_dark.exr"/>
                </texture>
                <transform name="to_uv">
                    <scale value="58, 58, 1"/>
                </transform>
            </texture>
        </bsdf>
    </shape>
</scene>

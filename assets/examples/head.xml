<!-- Skin on Lee Perry-Smith's scanned head (CC-BY 3.0), which is not part of this project.
     scrim render head.xml -a FOLDER_WITH_HEAD_OBJ -D mode=cubic. A scene unit is a metre. -->
<scene version="3.0.0">
    <default name="mode" value="random_walk"/>
    <default name="key" value="14"/>

    <integrator type="path"/>

    <sensor type="perspective">
        <float name="fov" value="19"/>
        <transform name="to_world">
            <lookat origin="0.1, -0.02, 1" target="0, -0.035, -0.06" up="0, 1, 0"/>
        </transform>
        <sampler type="independent">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="512"/>
            <integer name="height" value="512"/>
        </film>
    </sensor>

    <shape type="obj" id="head">
        <string name="filename" value="head.obj"/>
        <boolean name="face_normals" value="false"/>
        <bsdf type="al_surface" id="skin">
            <texture type="bitmap" name="diffuse_color">
                <string name="filename" value="Map-COL.jpg"/>
            </texture>
            <texture type="bitmap" name="bump">
                <string name="filename" value="bump-lowRes.png"/>
                <boolean name="raw" value="true"/>
            </texture>
            <float name="bump_scale" value="0.002"/>
            <float name="specular1_strength" value="0.25"/>
            <float name="specular2_strength" value="0.7"/>

            <float name="sss_mix" value="1"/>
            <string name="sss_mode" value="$mode"/>
            <float name="sss_density_scale" value="100"/>
            <float name="sss_weight1" value="0.6"/>
            <float name="sss_weight2" value="0.4"/>
        </bsdf>
    </shape>

    <shape type="rectangle" id="key">
        <transform name="to_world">
            <scale value="0.25"/>
            <lookat origin="-0.7, 0.6, 0.9" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="$key"/>
        </emitter>
    </shape>

    <shape type="rectangle" id="back">
        <transform name="to_world">
            <scale value="0.04"/>
            <lookat origin="-0.1, 0.05, -1" target="0, 0, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="700"/>
        </emitter>
    </shape>

    <emitter type="constant">
        <rgb name="radiance" value="0.04, 0.045, 0.055"/>
    </emitter>
</scene>

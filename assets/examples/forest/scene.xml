<!-- A spray of needles is instanced into a fir, and the fir into a forest. -->
<scene version="3.0.0">
    <integrator type="path">
        <integer name="max_depth" value="6"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="52"/>
        <transform name="to_world">
            <lookat origin="2, 13, 150" target="0, 14, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="128"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="960"/>
            <integer name="height" value="480"/>
        </film>
    </sensor>

    <emitter type="envmap" id="sky">
        <string name="filename" value="../../scenes/outdoors/sky.exr"/>
    </emitter>

    <shape type="shapegroup" id="spray">
        <shape type="ply">
            <string name="filename" value="spray.ply"/>
            <boolean name="face_normals" value="true"/>
            <bsdf type="twosided" id="needles">
                <bsdf type="diffuse">
                    <texture type="mesh_attribute" name="reflectance">
                        <string name="name" value="instance_tint"/>
                    </texture>
                </bsdf>
            </bsdf>
        </shape>
    </shape>

    <shape type="shapegroup" id="fir">
        <shape type="instances">
            <string name="filename" value="branches.ply"/>
            <ref id="spray"/>
        </shape>
        <shape type="cylinder">
            <point name="p0" value="0, -1, 0"/>
            <point name="p1" value="0, 8, 0"/>
            <float name="radius" value="0.1"/>
            <bsdf type="diffuse" id="bark">
                <rgb name="reflectance" value="0.1, 0.06, 0.04"/>
            </bsdf>
        </shape>
    </shape>

    <shape type="instances" id="forest">
        <string name="filename" value="trees.ply"/>
        <ref id="fir"/>
    </shape>

    <shape type="ply" id="hills">
        <string name="filename" value="hills.ply"/>
        <string name="subdivision" value="loop"/>
        <float name="edge_length" value="8"/>
        <texture type="al_fractal" name="displacement">
            <float name="frequency" value="0.3"/>
        </texture>
        <bsdf type="diffuse" id="grass">
            <texture type="al_fractal" name="reflectance">
                <float name="frequency" value="0.2"/>
                <rgb name="color1" value="0.1, 0.12, 0.03"/>
                <rgb name="color2" value="0.4, 0.3, 0.12"/>
            </texture>
        </bsdf>
    </shape>

    <shape type="rectangle" id="lake">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <scale value="250"/>
        </transform>
        <bsdf type="bumpmap">
            <texture type="al_fractal">
                <float name="frequency" value="0.7"/>
                <integer name="octaves" value="2"/>
                <boolean name="rmp_clamp_enable" value="false"/>
            </texture>
            <float name="scale" value="0.02"/>
            <bsdf type="plastic" id="water">
                <rgb name="diffuse_reflectance" value="0.005, 0.02, 0.025"/>
            </bsdf>
        </bsdf>
    </shape>
</scene>

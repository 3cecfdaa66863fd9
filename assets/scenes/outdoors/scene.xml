<!-- Instanced firs and cairns around a painted ball, under a sky map with a sun. -->
<scene version="3.0.0">
    <default name="spp" value="144"/>
    <default name="width" value="768"/>
    <default name="height" value="432"/>
    <default name="max_depth" value="8"/>

    <integrator type="path">
        <integer name="max_depth" value="$max_depth"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="48"/>
        <transform name="to_world">
            <lookat origin="0, 1.6, 10" target="0, 1.4, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="multijitter">
            <integer name="sample_count" value="$spp"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="$width"/>
            <integer name="height" value="$height"/>
        </film>
    </sensor>

    <emitter type="envmap" id="sky">
        <string name="filename" value="sky.exr"/>
    </emitter>

    <!-- Materials -->
    <bsdf type="diffuse" id="grass">
        <rgb name="reflectance" value="0.26, 0.28, 0.09"/>
    </bsdf>
    <bsdf type="diffuse" id="needles">
        <rgb name="reflectance" value="0.05, 0.17, 0.07"/>
    </bsdf>
    <bsdf type="diffuse" id="bark">
        <rgb name="reflectance" value="0.16, 0.09, 0.05"/>
    </bsdf>
    <bsdf type="roughplastic" id="stone">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.3"/>
        <rgb name="diffuse_reflectance" value="0.42, 0.38, 0.34"/>
    </bsdf>
    <bsdf type="roughplastic" id="paint">
        <string name="distribution" value="ggx"/>
        <float name="alpha" value="0.15"/>
        <rgb name="diffuse_reflectance" value="0.6, 0.07, 0.03"/>
    </bsdf>

    <!-- Each group is stored once, however often it appears. -->
    <shape type="shapegroup" id="fir">
        <shape type="ply">
            <string name="filename" value="fir.ply"/>
            <ref id="needles"/>
        </shape>
        <shape type="cylinder">
            <point name="p0" value="0, 0, 0"/>
            <point name="p1" value="0, 0.2, 0"/>
            <float name="radius" value="0.035"/>
            <ref id="bark"/>
        </shape>
    </shape>
    <shape type="shapegroup" id="cairn">
        <shape type="sphere">
            <point name="center" value="0, 0.6, 0"/>
            <float name="radius" value="1"/>
            <ref id="stone"/>
        </shape>
        <shape type="sphere">
            <point name="center" value="0.1, 2.2, 0"/>
            <float name="radius" value="0.7"/>
            <ref id="stone"/>
        </shape>
        <shape type="sphere">
            <point name="center" value="0, 3.3, 0"/>
            <float name="radius" value="0.45"/>
            <ref id="stone"/>
        </shape>
    </shape>

    <shape type="disk" id="ground">
        <transform name="to_world">
            <scale value="200"/>
            <rotate x="1" angle="-90"/>
        </transform>
        <ref id="grass"/>
    </shape>
    <shape type="sphere" id="ball">
        <point name="center" value="0.3, 0.8, 1.5"/>
        <float name="radius" value="0.8"/>
        <ref id="paint"/>
    </shape>

    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="3.6"/>
            <rotate y="1" angle="0"/>
            <translate value="-3, 0, 0"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="2.6"/>
            <rotate y="1" angle="15"/>
            <translate value="-1.9, 0, -3.5"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="4"/>
            <rotate y="1" angle="30"/>
            <translate value="3.4, 0, -1.5"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="3"/>
            <rotate y="1" angle="10"/>
            <translate value="1.7, 0, -6"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="3.8"/>
            <rotate y="1" angle="25"/>
            <translate value="-6.2, 0, -8"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="3.4"/>
            <rotate y="1" angle="5"/>
            <translate value="7.5, 0, -10"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="fir"/>
        <transform name="to_world">
            <scale value="3.2"/>
            <rotate y="1" angle="20"/>
            <translate value="-1, 0, -15"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="cairn"/>
        <transform name="to_world">
            <scale value="0.36, 0.2, 0.36"/>
            <rotate y="1" angle="0"/>
            <translate value="-1.4, 0, 3"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="cairn"/>
        <transform name="to_world">
            <scale value="0.28, 0.15, 0.28"/>
            <rotate y="1" angle="70"/>
            <translate value="2, 0, 3.2"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="cairn"/>
        <transform name="to_world">
            <scale value="0.4, 0.22, 0.4"/>
            <rotate y="1" angle="150"/>
            <translate value="2.2, 0, 0.2"/>
        </transform>
    </shape>
</scene>

<!-- A camp fire, whose flames are a VDB and light the scene. -->
<scene version="3.0.0">
    <integrator type="volpath">
        <integer name="max_depth" value="6"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="44"/>
        <transform name="to_world">
            <lookat origin="0.6, 1.9, 4.3" target="0, 0.48, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="256"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="960"/>
            <integer name="height" value="480"/>
        </film>
    </sensor>

    <emitter type="constant" id="night">
        <rgb name="radiance" value="0.006, 0.01, 0.025"/>
    </emitter>

    <shape type="medium_box" id="flames">
        <transform name="to_world">
            <translate y="0.03"/>
        </transform>
        <medium type="heterogeneous" name="interior">
            <volume type="gridvolume" name="sigma_t">
                <string name="filename" value="flames.vdb"/>
            </volume>
            <float name="scale" value="4"/>
            <float name="albedo" value="0.1"/>
            <volume type="gridvolume" name="temperature">
                <string name="filename" value="flames.vdb"/>
                <string name="grid" value="heat"/>
            </volume>
            <float name="temperature_scale" value="950"/>
            <float name="temperature_offset" value="1300"/>
            <float name="exposure" value="-2"/>
            <float name="diffuse" value="7"/>
            <string name="light_group" value="fire"/>
        </medium>
    </shape>

    <shape type="shapegroup" id="log">
        <shape type="cube">
            <string name="subdivision" value="catmull_clark"/>
            <transform name="to_world">
                <scale x="0.4" y="0.085" z="0.085"/>
                <translate x="0.3"/>
            </transform>
            <texture type="al_cell_noise" name="displacement">
                <float name="frequency" value="18"/>
                <float name="rmp_input_max" value="0.3"/>
            </texture>
            <float name="displacement_scale" value="0.12"/>
            <bsdf type="roughplastic" id="charcoal">
                <rgb name="diffuse_reflectance" value="0.05, 0.035, 0.03"/>
                <float name="alpha" value="0.45"/>
            </bsdf>
        </shape>
    </shape>
    <shape type="instance">
        <ref id="log"/>
        <transform name="to_world">
            <rotate z="1" angle="14"/>
            <translate x="-0.62" y="0.06"/>
            <rotate y="1" angle="10"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="log"/>
        <transform name="to_world">
            <rotate z="1" angle="22"/>
            <translate x="-0.62" y="0.06"/>
            <rotate y="1" angle="72"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="log"/>
        <transform name="to_world">
            <rotate z="1" angle="12"/>
            <translate x="-0.62" y="0.06"/>
            <rotate y="1" angle="140"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="log"/>
        <transform name="to_world">
            <rotate z="1" angle="25"/>
            <translate x="-0.62" y="0.06"/>
            <rotate y="1" angle="195"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="log"/>
        <transform name="to_world">
            <rotate z="1" angle="17"/>
            <translate x="-0.62" y="0.06"/>
            <rotate y="1" angle="250"/>
        </transform>
    </shape>
    <shape type="instance">
        <ref id="log"/>
        <transform name="to_world">
            <rotate z="1" angle="20"/>
            <translate x="-0.62" y="0.06"/>
            <rotate y="1" angle="312"/>
        </transform>
    </shape>

    <shape type="shapegroup" id="stone">
        <shape type="cube">
            <string name="subdivision" value="catmull_clark"/>
            <texture type="al_fractal" name="displacement">
                <float name="frequency" value="0.9"/>
                <boolean name="rmp_clamp_enable" value="false"/>
            </texture>
            <float name="displacement_scale" value="0.3"/>
            <bsdf type="diffuse" id="granite">
                <rgb name="reflectance" value="0.32, 0.33, 0.36"/>
            </bsdf>
        </shape>
    </shape>
    <shape type="instances" id="ring">
        <string name="filename" value="stones.ply"/>
        <ref id="stone"/>
    </shape>

    <shape type="rectangle" id="ground">
        <transform name="to_world">
            <rotate x="1" angle="-90"/>
            <scale value="40"/>
        </transform>
        <texture type="al_fractal" name="displacement">
            <float name="frequency" value="2.5"/>
            <float name="gain" value="0.55"/>
            <boolean name="rmp_clamp_enable" value="false"/>
        </texture>
        <float name="displacement_scale" value="0.0012"/>
        <float name="edge_length" value="5"/>
        <bsdf type="diffuse" id="earth">
            <rgb name="reflectance" value="0.27, 0.25, 0.23"/>
        </bsdf>
    </shape>
</scene>

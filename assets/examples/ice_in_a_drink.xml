<!-- The drink overlaps the tumbler and the ice. Where solids overlap, the higher priority wins. -->
<scene version="3.0.0">
    <integrator type="path">
        <integer name="max_depth" value="32"/>
    </integrator>

    <sensor type="perspective">
        <float name="fov" value="20"/>
        <transform name="to_world">
            <lookat origin="0, 4.6, 7.6" target="0, 1.03, 0" up="0, 1, 0"/>
        </transform>
        <sampler type="sobol">
            <integer name="sample_count" value="512"/>
        </sampler>
        <film type="hdrfilm">
            <integer name="width" value="512"/>
            <integer name="height" value="512"/>
        </film>
    </sensor>

    <include filename="../ball/studio.xml"/>

    <bsdf type="dielectric" id="glass">
        <integer name="priority" value="3"/>
        <float name="int_ior" value="1.52"/>
    </bsdf>
    <bsdf type="al_surface" id="ice">
        <integer name="priority" value="2"/>
        <float name="diffuse_strength" value="0"/>
        <float name="specular1_roughness" value="0"/>
        <float name="specular1_ior" value="1.31"/>
        <float name="transmission_strength" value="1"/>
        <float name="ss_in_scattering_strength" value="0.2"/>
    </bsdf>
    <bsdf type="al_surface" id="drink">
        <integer name="priority" value="1"/>
        <float name="diffuse_strength" value="0"/>
        <float name="specular1_roughness" value="0"/>
        <float name="specular1_ior" value="1.36"/>
        <float name="transmission_strength" value="1"/>
        <rgb name="ss_attenuation_color" value="0.95, 0.6, 0.05"/>
        <float name="ss_density_scale" value="1.8"/>
    </bsdf>

    <shape type="ply" id="tumbler">
        <string name="filename" value="drink/tumbler.ply"/>
        <ref id="glass"/>
    </shape>
    <shape type="ply" id="liquid">
        <string name="filename" value="drink/liquid.ply"/>
        <ref id="drink"/>
    </shape>
    <shape type="ply">
        <string name="filename" value="drink/ice_cube.ply"/>
        <transform name="to_world">
            <scale value="0.28"/>
            <rotate x="1" angle="20"/>
            <rotate z="1" angle="12"/>
            <rotate y="1" angle="25"/>
            <translate value="-0.31, 1.28, 0.32"/>
        </transform>
        <ref id="ice"/>
    </shape>
    <shape type="ply">
        <string name="filename" value="drink/ice_cube.ply"/>
        <transform name="to_world">
            <scale value="0.28"/>
            <rotate x="1" angle="-14"/>
            <rotate z="1" angle="28"/>
            <rotate y="1" angle="-20"/>
            <translate value="0.43, 1.27, 0.08"/>
        </transform>
        <ref id="ice"/>
    </shape>
    <shape type="ply">
        <string name="filename" value="drink/ice_cube.ply"/>
        <transform name="to_world">
            <scale value="0.28"/>
            <rotate x="1" angle="35"/>
            <rotate z="1" angle="-8"/>
            <rotate y="1" angle="10"/>
            <translate value="-0.15, 1.44, -0.43"/>
        </transform>
        <ref id="ice"/>
    </shape>
    <shape type="ply">
        <string name="filename" value="drink/ice_cube.ply"/>
        <transform name="to_world">
            <scale value="0.28"/>
            <rotate x="1" angle="5"/>
            <rotate z="1" angle="6"/>
            <rotate y="1" angle="40"/>
            <translate value="-0.1, 0.66, -0"/>
        </transform>
        <ref id="ice"/>
    </shape>
</scene>

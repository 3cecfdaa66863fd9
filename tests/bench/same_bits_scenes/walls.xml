<!-- Few enough shapes to leave room for brute force at four lanes. -->
<scene version="3.0.0">
    <default name="accelerator" value="brute_force"/>
    <include filename="$accelerator.xml"/>
    <sensor type="perspective">
        <float name="fov" value="40"/>
        <transform name="to_world"><lookat origin="0, 0, 3.8" target="0, 0, 0" up="0, 1, 0"/></transform>
        <film type="hdrfilm"><integer name="width" value="64"/><integer name="height" value="64"/></film>
    </sensor>
    <shape type="rectangle" id="floor">
        <transform name="to_world"><rotate x="1" angle="-90"/><translate y="-1"/></transform>
        <bsdf type="roughplastic"><texture type="checkerboard" name="diffuse_reflectance"/></bsdf>
    </shape>
    <shape type="rectangle" id="back">
        <transform name="to_world"><translate z="-1"/></transform>
    </shape>
    <shape type="rectangle" id="left">
        <transform name="to_world"><rotate y="1" angle="90"/><translate x="-1"/></transform>
        <bsdf type="diffuse"><rgb name="reflectance" value="0.7, 0.1, 0.1"/></bsdf>
    </shape>
    <shape type="rectangle" id="right">
        <transform name="to_world"><rotate y="1" angle="-90"/><translate x="1"/></transform>
        <bsdf type="roughconductor"><string name="material" value="Au"/></bsdf>
    </shape>
    <shape type="rectangle" id="lamp">
        <transform name="to_world"><scale value="0.3"/><rotate x="1" angle="90"/><translate y="0.95"/></transform>
        <emitter type="area"><rgb name="radiance" value="12, 10, 8"/><string name="light_group" value="key"/></emitter>
    </shape>
    <shape type="rectangle" id="veil">
        <transform name="to_world"><scale value="0.4"/><rotate x="1" angle="-70"/><translate x="0.3" y="0.5"/></transform>
        <bsdf type="mask"><float name="opacity" value="0.5"/><bsdf type="diffuse"/></bsdf>
    </shape>
    <emitter type="point">
        <point name="position" x="-0.6" y="0.5" z="0.8"/>
        <rgb name="intensity" value="0.2, 0.3, 0.5"/>
    </emitter>
    <emitter type="constant"><rgb name="radiance" value="0.1"/><string name="light_group" value="sky"/></emitter>
</scene>

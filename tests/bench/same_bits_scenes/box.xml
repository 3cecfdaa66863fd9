<scene version="3.0.0">
    <default name="watertight" value="false"/>
    <integrator type="path"><boolean name="watertight" value="$watertight"/></integrator>
    <include filename="walls.xml"/>
    <shape type="sphere">
        <point name="center" x="-0.4" y="-0.6" z="0.2"/>
        <float name="radius" value="0.4"/>
        <bsdf type="dielectric"/>
    </shape>
    <shape type="cube">
        <transform name="to_world"><scale value="0.25"/><rotate y="1" angle="30"/><translate x="0.5" y="-0.74"/></transform>
        <bsdf type="al_surface"><float name="sss_mix" value="1"/></bsdf>
    </shape>
</scene>

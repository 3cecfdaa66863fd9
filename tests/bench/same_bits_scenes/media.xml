<scene version="3.0.0">
    <integrator type="volpath"/>
    <include filename="walls.xml"/>
    <shape type="sphere">
        <point name="center" x="-0.4" y="-0.6" z="0.2"/>
        <float name="radius" value="0.39"/>
        <bsdf type="roughdielectric"/>
        <medium type="homogeneous" name="interior">
            <rgb name="sigma_t" value="2, 4, 7"/>
            <phase type="hg"><float name="g" value="0.4"/></phase>
        </medium>
    </shape>
    <shape type="cube">
        <transform name="to_world"><scale value="0.4"/><translate x="0.5" y="-0.5"/></transform>
        <bsdf type="null"/>
        <medium type="heterogeneous" name="interior">
            <volume type="gridvolume" name="sigma_t">
                <string name="filename" value="smoke.vol"/>
                <transform name="to_world"><scale value="0.8"/><translate x="0.1" y="-0.9" z="-0.4"/></transform>
            </volume>
        </medium>
    </shape>
</scene>

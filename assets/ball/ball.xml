<!-- The ball, one unit in radius, in the bsdf whose id is `material`. Its core and stand are grey. -->
<scene version="3.0.0">
    <default name="turn" value="0"/>

    <bsdf type="diffuse" id="ball_grey">
        <rgb name="reflectance" value="0.18"/>
    </bsdf>

    <shape type="ply" id="ball">
        <string name="filename" value="ball.ply"/>
        <transform name="to_world">
            <rotate y="1" angle="18"/>
            <rotate x="1" angle="90"/>
            <rotate y="1" angle="36"/>
            <rotate y="1" angle="$turn"/>
            <translate y="1.3"/>
        </transform>
        <ref id="material"/>
    </shape>
    <shape type="sphere" id="ball_core">
        <point name="center" y="0.6"/>
        <float name="radius" value="0.42"/>
        <transform name="to_world">
            <rotate x="1" angle="90"/>
            <rotate y="1" angle="36"/>
            <rotate y="1" angle="$turn"/>
            <translate y="1.3"/>
        </transform>
        <ref id="ball_grey"/>
    </shape>
    <shape type="ply" id="ball_stand">
        <string name="filename" value="stand.ply"/>
        <ref id="ball_grey"/>
    </shape>
</scene>

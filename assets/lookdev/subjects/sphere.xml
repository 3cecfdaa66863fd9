<!-- For the furnace: it has no part that is not the material. -->
<scene version="3.0.0">
    <shape type="sphere" id="subject">
        <transform name="to_world">
            <scale value="1.5"/>
            <rotate x="1" angle="-90"/>
            <rotate y="1" angle="$turn"/>
            <translate y="1.2"/>
        </transform>
        <ref id="material"/>
    </shape>
</scene>

<!-- A grey disc, small enough to let the surroundings be seen in the subject. -->
<scene version="3.0.0">
    <shape type="disk" id="ground">
        <transform name="to_world">
            <scale value="3.4"/>
            <rotate x="1" angle="-90"/>
        </transform>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.18"/>
        </bsdf>
    </shape>
</scene>

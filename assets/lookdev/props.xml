<!-- An 18% grey ball, a chrome ball and a colour chart. -->
<scene version="3.0.0">
    <shape type="sphere" id="grey_ball">
        <point name="center" x="-1.95" y="0.32" z="0.3"/>
        <float name="radius" value="0.32"/>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.18"/>
        </bsdf>
    </shape>
    <shape type="sphere" id="chrome_ball">
        <point name="center" x="-1.3" y="0.32" z="1.2"/>
        <float name="radius" value="0.32"/>
        <bsdf type="conductor"/>
    </shape>
    <shape type="rectangle" id="chart">
        <transform name="to_world">
            <scale value="0.49, -0.33, -1"/>
            <translate y="0.33"/>
            <rotate x="1" angle="-35"/>
            <rotate y="1" angle="-14"/>
            <translate x="1.5" z="1.15"/>
        </transform>
        <bsdf type="twosided">
            <bsdf type="diffuse">
                <texture type="bitmap" name="reflectance">
                    <string name="filename" value="chart.exr"/>
                    <string name="filter_type" value="nearest"/>
                </texture>
            </bsdf>
        </bsdf>
    </shape>
</scene>

<scene version="3.0.0">
    <shape type="sphere" id="red_ball">
        <point name="center" value="-1.1, 0.6, -1.3"/>
        <float name="radius" value="0.6"/>
        <bsdf type="diffuse">
            <rgb name="reflectance" value="0.8, 0.05, 0.04"/>
        </bsdf>
    </shape>
    <shape type="sphere" id="chrome_ball">
        <point name="center" value="0.2, 0.6, 0.6"/>
        <float name="radius" value="0.6"/>
        <bsdf type="conductor">
            <string name="material" value="Al"/>
        </bsdf>
    </shape>
</scene>

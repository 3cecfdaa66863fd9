<!-- Silicon carbide: a dark, hard crystal, more reflective than any glass but not a metal. -->
<scene version="3.0.0">
    <bsdf type="kulla_conty" id="material">
        <rgb name="albedo" value="0"/>
        <rgb name="f0" value="0.294, 0.306, 0.318"/>
        <rgb name="edgetint" value="0.004, 0.016, 0.035"/>
        <float name="roughness" value="0.2"/>
    </bsdf>
</scene>

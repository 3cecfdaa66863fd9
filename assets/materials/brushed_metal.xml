<!-- Steel, brushed along u, which stretches its highlights along v. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="diffuse_strength" value="0"/>
        <string name="specular1_fresnel_mode" value="metallic"/>
        <rgb name="specular1_reflectivity" value="0.56, 0.57, 0.58"/>
        <rgb name="specular1_edge_tint" value="0.62, 0.63, 0.65"/>
        <float name="specular1_roughness" value="0.22"/>
        <float name="specular1_anisotropy" value="0.78"/>
        <string name="specular1_distribution" value="ggx"/>
        <texture type="bitmap" name="bump">
            <string name="filename" value="textures/brush_marks.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="2, 2, 1"/>
            </transform>
        </texture>
        <float name="bump_scale" value="0.004"/>
    </bsdf>
</scene>

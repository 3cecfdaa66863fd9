<!-- Polished gold. Its measured red is above 1 in Rec. 709, so all three channels are scaled down. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="diffuse_strength" value="0"/>
        <string name="specular1_fresnel_mode" value="metallic"/>
        <rgb name="specular1_reflectivity" value="0.99, 0.72, 0.29"/>
        <rgb name="specular1_edge_tint" value="0.99, 0.98, 0.79"/>
        <float name="specular1_roughness" value="0.12"/>
        <string name="specular1_distribution" value="ggx"/>
    </bsdf>
</scene>

<!-- Metallic paint: a clear coat, over tilted flakes, over pigment. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="specular1_roughness" value="0"/>
        <float name="specular1_ior" value="1.55"/>

        <float name="specular2_strength" value="0.6"/>
        <string name="specular2_fresnel_mode" value="metallic"/>
        <rgb name="specular2_reflectivity" value="0.01, 0.12, 0.6"/>
        <rgb name="specular2_edge_tint" value="0.01, 0.12, 0.6"/>
        <float name="specular2_roughness" value="0.33"/>
        <string name="normal_space" value="tangent"/>
        <texture type="bitmap" name="specular2_normal">
            <string name="filename" value="textures/flake_normals.png"/>
            <boolean name="raw" value="true"/>
            <string name="filter_type" value="nearest"/>
            <transform name="to_uv">
                <scale value="10, 10, 1"/>
            </transform>
        </texture>

        <rgb name="diffuse_color" value="0.003, 0.015, 0.12"/>
    </bsdf>
</scene>

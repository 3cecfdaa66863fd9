<!-- Freckled skin, between the two that Jensen et al. (2001) measured, under two sheens.
     A scene unit is about 5 cm; for a unit of N cm, set sss_density_scale to N / 5. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="specular1_strength" value="0.6"/>
        <float name="specular1_roughness" value="0.33"/>
        <float name="specular2_strength" value="1"/>
        <float name="specular2_roughness" value="0.5"/>
        <texture type="bitmap" name="bump">
            <string name="filename" value="textures/pores.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="2.8, 2.8, 1"/>
            </transform>
        </texture>
        <float name="bump_scale" value="0.011"/>

        <texture type="bitmap" name="diffuse_color">
            <string name="filename" value="textures/complexion.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="2.25, 2.25, 1"/>
            </transform>
        </texture>
        <float name="sss_mix" value="1"/>
        <string name="sss_mode" value="random_walk"/>
        <float name="sss_radius" value="0.082"/>
        <rgb name="sss_radius_color" value="1, 0.45, 0.32"/>
        <float name="sss_density_scale" value="1"/>
    </bsdf>
</scene>

<!-- Light skin: an oily sheen and a broad one, over three depths of scattering.
     A scene unit is about 5 cm; for a unit of N cm, set sss_density_scale to N / 5. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="specular1_strength" value="0.5"/>
        <float name="specular1_roughness" value="0.3"/>
        <float name="specular2_strength" value="0.6"/>
        <float name="specular2_roughness" value="0.48"/>
        <texture type="bitmap" name="bump">
            <string name="filename" value="textures/pores.png"/>
            <boolean name="raw" value="true"/>
            <transform name="to_uv">
                <scale value="4, 4, 1"/>
            </transform>
        </texture>
        <float name="bump_scale" value="0.003"/>

        <rgb name="diffuse_color" value="0.58, 0.34, 0.25"/>
        <float name="sss_mix" value="1"/>
        <string name="sss_mode" value="random_walk"/>
        <float name="sss_radius" value="0.2"/>
        <float name="sss_weight1" value="0.5"/>
        <float name="sss_radius2" value="0.5"/>
        <float name="sss_weight2" value="0.3"/>
        <float name="sss_radius3" value="0.05"/>
        <float name="sss_weight3" value="0.2"/>
        <float name="sss_density_scale" value="1"/>
    </bsdf>
</scene>

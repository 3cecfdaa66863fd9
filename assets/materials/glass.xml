<!-- Clear glass, faintly green where it is thick. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <float name="diffuse_strength" value="0"/>
        <float name="specular1_roughness" value="0"/>
        <float name="specular1_ior" value="1.52"/>
        <float name="transmission_strength" value="1"/>
        <rgb name="ss_attenuation_color" value="0.94, 0.985, 0.975"/>
    </bsdf>
</scene>

<!-- Moulded plastic: a coloured base under one glossy coat. -->
<scene version="3.0.0">
    <bsdf type="al_surface" id="material">
        <rgb name="diffuse_color" value="0.75, 0.13, 0.015"/>
        <float name="specular1_roughness" value="0.15"/>
        <float name="specular1_ior" value="1.5"/>
        <string name="specular1_distribution" value="ggx"/>
    </bsdf>
</scene>

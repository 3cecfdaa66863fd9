<scene version="3.0.0">
    <integrator type="bdpt"/>
    <sensor type="perspective"><float name="fov" value="400"/></sensor>
    <bsdf type="difuse" id="a"/>
    <bsdf type="roughconductor" id="b"><float name="alpah" value="0.1"/></bsdf>
    <bsdf type="dielectric"><boolean name="int_ior" value="true"/></bsdf>
    <shape type="sphere"><float name="radius" value="-1"/><ref id="b"/></shape>
    <shape type="obj"><string name="filename" value="none.obj"/></shape>
    <shape type="ply"><string name="filename" value="syntax.xml"/></shape>
    <shape type="cube"><medium type="homogeneous" name="interior"/></shape>
    <emitter type="envmap"/>
</scene>

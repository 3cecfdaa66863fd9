<!-- Small text files, for trying the ways in which people save them. -->
<scene version="3.0.0">
    <integrator type="path"/>
    <sensor type="perspective">
        <transform name="to_world">
            <lookat origin="1.25, 3, 7" target="1.25, 0.5, 0" up="0, 1, 0"/>
        </transform>
        <film type="hdrfilm">
            <integer name="width" value="48"/>
            <integer name="height" value="24"/>
        </film>
    </sensor>
    <emitter type="constant"/>
    <bsdf type="diffuse" id="carré">
        <texture type="checkerboard" name="reflectance"/>
    </bsdf>
    <shape type="obj">
        <string name="filename" value="pyramid.obj"/>
        <ref id="carré"/>
    </shape>
    <shape type="ply">
        <string name="filename" value="pyramid.ply"/>
        <transform name="to_world">
            <translate x="2.5"/>
        </transform>
        <ref id="carré"/>
    </shape>
</scene>

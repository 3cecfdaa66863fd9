<!-- One instance, out of sight, rules out the brute-force accelerator. -->
<scene version="3.0.0">
    <shape type="shapegroup" id="speck"><shape type="cube"/></shape>
    <shape type="instance">
        <ref id="speck"/>
        <transform name="to_world"><scale value="0.01"/><translate y="-1.1"/></transform>
    </shape>
</scene>

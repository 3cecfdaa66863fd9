<scene version="3.0.0">
    <bsdf type="diffuse" id="twice"/>
    <bsdf type="diffuse" id="twice"/>
    <bsdf type="twosided" id="loop"><ref id="loop"/></bsdf>
    <shape type="cube"><ref id="none"/></shape>
    <shape type="sphere"><float name="radius" value="$undefined"/></shape>
    <shape type="disk"><float name="radius" value="one"/><flaot name="a" value="1"/></shape>
    <include filename="none.xml"/>
</scene>

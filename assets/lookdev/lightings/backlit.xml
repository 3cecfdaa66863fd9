<!-- For what shines through, and for sheen at the edges. -->
<scene version="3.0.0">
    <default name="props" value="props"/>

    <emitter type="constant">
        <rgb name="radiance" value="0.08"/>
    </emitter>
    <shape type="rectangle" id="back_light">
        <transform name="to_world">
            <lookat origin="0.8, 3.6, -4.5" target="0, 1.3, 0" up="0, 1, 0"/>
        </transform>
        <emitter type="area">
            <rgb name="radiance" value="30"/>
        </emitter>
    </shape>
    <include filename="../ground.xml"/>
    <include filename="../$props.xml"/>
</scene>

<!-- A material that absorbs nothing vanishes here. -->
<scene version="3.0.0">
    <emitter type="constant">
        <rgb name="radiance" value="1"/>
    </emitter>
</scene>

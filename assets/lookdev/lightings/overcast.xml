<!-- A grey sky, three times as bright above as at the horizon. -->
<scene version="3.0.0">
    <default name="props" value="props"/>

    <emitter type="envmap">
        <string name="filename" value="../overcast.exr"/>
    </emitter>
    <include filename="../ground.xml"/>
    <include filename="../$props.xml"/>
</scene>

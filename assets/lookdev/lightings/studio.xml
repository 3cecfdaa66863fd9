<!-- Soft boxes with no colour. -->
<scene version="3.0.0">
    <default name="props" value="props"/>

    <include filename="../../ball/studio.xml"/>
    <include filename="../$props.xml"/>
</scene>
